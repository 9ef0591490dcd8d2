#pragma once

#include <optional>

#include "bytecode/program.h"
#include "image/root.h"

/// Noticing that the files behind a program have changed.
namespace rc::bytecode {

struct Fingerprint {
  format::Input::Kind kind = format::Input::Kind::Missing;
  uint64_t hash = 0;  ///< Of a file's content, or of the names of the files in a directory.

  bool operator==(const Fingerprint&) const = default;
};

Fingerprint fingerprint(const image::Root& root, std::string_view path);

/// The regular files of a directory, which are all that init reads of it, in its order.
Expected<std::vector<std::string>> scriptsIn(const image::Root& root, std::string_view directory);

/// The first path that is not as the compiler saw it. An image that ships none of the program's
/// scripts has nothing that could have changed.
std::optional<std::string_view> findChangedInput(const Program& program, const image::Root& root);

}  // namespace rc::bytecode

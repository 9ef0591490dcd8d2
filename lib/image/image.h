#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "image/root.h"
#include "language/decode.h"

namespace rc::image {

/// A device's files, with what they say about how to read its scripts.
struct Image {
  /// `api` overrides the level that the image shows. Without either, it is the newest.
  static Image of(Root root, std::optional<int> api);
  static Image of(Root root, const language::Dialect& dialect);

  const language::Dialect& dialect() const { return environment.dialect; }

  Root root;
  language::Environment environment;
};

/// The files that decide an image's environment: those with its levels, users and groups.
std::vector<std::string> environmentFiles();

/// The script that init reads first, and the directories that it reads after it, in order.
std::string_view firstScript(const language::Dialect& dialect);
std::span<const std::string_view> scriptDirectories(const language::Dialect& dialect);

/// Whether any of those is in the image.
bool hasBootScripts(const Image& image);

/// Whether a file's name marks it as an init script, rather than one of ueventd's.
bool isScriptName(std::string_view path);

}  // namespace rc::image

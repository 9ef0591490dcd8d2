#pragma once

#include "image/image.h"
#include "sim/temporary_folder.h"

/// How one run of bytes stands for all that a reader takes.
namespace rc::fuzz {

/// The API level that a first line such as "#28" asks for, or else the newest.
int levelOf(std::string_view input);

/// The input's first few words, as things to ask a reader about.
std::vector<std::string> questionsIn(std::string_view input);

/// Files for a reader that takes paths. They are gone when this is.
class Files {
 public:
  Files() : folder_(sim::TemporaryFolder::create().value()) {}

  std::string path(std::string_view name = "") const { return cat(folder_.path(), name); }
  /// `name` starts with a slash. Returns the path.
  std::string write(std::string_view name, std::string_view bytes) const;
  /// As in the examples of docs/rules.md, a line "--- NAME" starts a file. The text before the
  /// first such line goes to `first`.
  void layOut(std::string_view input, std::string_view first) const;

  image::Root root() const { return image::Root::open(folder_.path()).value(); }

 private:
  sim::TemporaryFolder folder_;
};

}  // namespace rc::fuzz

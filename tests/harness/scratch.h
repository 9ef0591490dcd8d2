#pragma once

#include <sys/types.h>

#include <string>
#include <string_view>

namespace rc::test {

/// A temporary folder that others may enter, removed with all it holds.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::string path(std::string_view name = "") const;

  /// Each of these makes the parents it needs, and returns the path.
  std::string write(std::string_view name, std::string_view bytes, mode_t mode = 0644) const;
  std::string link(std::string_view name, const std::string& target) const;
  std::string folder(std::string_view name, mode_t mode = 0755) const;

  /// The file's content, or nothing if it is missing.
  std::string read(std::string_view name) const;
  bool has(std::string_view name) const;

 private:
  std::string pathWithParents(std::string_view name) const;

  std::string root_;
};

}  // namespace rc::test

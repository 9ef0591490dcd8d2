#include "harness/scratch.h"

#include <sys/stat.h>

#include <cstdlib>
#include <filesystem>

#include "harness/test.h"
#include "support/files.h"

namespace rc::test {

namespace fs = std::filesystem;

Scratch::Scratch() : root_(fs::temp_directory_path() / "initrc-test-XXXXXX") {
  REQUIRE(::mkdtemp(root_.data()));
  REQUIRE(::chmod(root_.c_str(), 0755) == 0);
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

std::string Scratch::path(std::string_view name) const {
  consumePrefix(name, "/");
  return name.empty() ? root_ : cat(root_, '/', name);
}

std::string Scratch::pathWithParents(std::string_view name) const {
  fs::create_directories(fs::path(path(name)).parent_path());
  return path(name);
}

std::string Scratch::write(std::string_view name, std::string_view bytes, mode_t mode) const {
  must(replaceFile(pathWithParents(name), bytes));
  REQUIRE(::chmod(path(name).c_str(), mode) == 0);
  return path(name);
}

std::string Scratch::link(std::string_view name, const std::string& target) const {
  fs::create_symlink(target, pathWithParents(name));
  return path(name);
}

std::string Scratch::folder(std::string_view name, mode_t mode) const {
  fs::create_directories(path(name));
  REQUIRE(::chmod(path(name).c_str(), mode) == 0);
  return path(name);
}

std::string Scratch::read(std::string_view name) const { return readFile(path(name)).value_or(""); }

bool Scratch::has(std::string_view name) const {
  return fs::exists(fs::symlink_status(path(name)));
}

}  // namespace rc::test

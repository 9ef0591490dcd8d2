#include "sim/temporary_folder.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include "support/files.h"

namespace rc::sim {

namespace fs = llvm::sys::fs;

Expected<TemporaryFolder> TemporaryFolder::create() {
  llvm::SmallString<128> path;
  if (const std::error_code error = fs::createUniqueDirectory("rcexec", path))
    return failWithCode(error.value(), "cannot make a temporary folder");
  return TemporaryFolder(std::string(path));
}

TemporaryFolder::~TemporaryFolder() {
  if (!path_.empty()) std::ignore = fs::remove_directories(path_);
}

Expected<void> TemporaryFolder::write(std::string_view name, std::string_view bytes) const {
  llvm::SmallString<128> tidy(name);
  llvm::sys::path::remove_dots(tidy, true);
  const std::string path = path_ + std::string(tidy);
  std::ignore = fs::create_directories(llvm::sys::path::parent_path(path));
  return replaceFile(path, bytes);
}

}  // namespace rc::sim

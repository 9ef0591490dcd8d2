#include "framework/preload.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "framework/config.h"
#include "framework/library.h"
#include "support/files.h"

namespace rc::framework {

Expected<void> Preloaded::load(const std::string& listPath) {
  const auto loadOne = [this](const Words& words) -> Expected<void> {
    if (words.size() != 2 || (words[0] != "library" && words[0] != "resource")) {
      return fail("expected 'library NAME' or 'resource PATH'");
    }
    if (words[0] == "resource") return mapResource(words[1]);
    RC_TRY(Library::load(words[1]));
    ++libraryCount_;
    return {};
  };
  const bool absent = ::access(listPath.c_str(), F_OK) != 0 && errno == ENOENT;
  if (!absent) RC_TRY(readConfig(listPath, loadOne));
  done_ = true;
  return {};
}

Expected<void> Preloaded::mapResource(const std::string& path) {
  if (resources_.contains(path)) return {};
  const auto file = openFile(path, O_RDONLY | O_NONBLOCK);
  if (!file) return Failure(file.error());
  struct stat status {};
  if (::fstat(file->get(), &status) != 0 || !S_ISREG(status.st_mode)) {
    return fail(quote(path), " is not a regular file");
  }
  const auto size = static_cast<size_t>(status.st_size);
  const void* bytes =
      size == 0 ? "" : ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, file->get(), 0);
  if (bytes == MAP_FAILED) return failErrno("cannot map ", quote(path));
  resources_.emplace(path, std::string_view(static_cast<const char*>(bytes), size));
  return {};
}

std::optional<std::string_view> Preloaded::resource(const std::string& path) const {
  const auto found = resources_.find(path);
  if (found == resources_.end()) return std::nullopt;
  return found->second;
}

}  // namespace rc::framework

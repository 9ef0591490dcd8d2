#include "property/persistent_files.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cstdio>

#include "support/files.h"

namespace rc::property {
namespace {

constexpr size_t kLargestPropertyFile = size_t{2} << 20;

Expected<std::string> readPropertyFile(const std::string& path, Generation generation) {
  auto file = openFile(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY);
  RC_TRY(file);
  struct stat status {};
  if (::fstat(file->get(), &status) != 0) return failErrno("fstat");
  if (generation.distrustsOpenFiles() &&
      ((status.st_mode & (S_IRWXG | S_IRWXO)) != 0 || status.st_uid != ::geteuid() ||
       status.st_gid != ::getegid() || status.st_nlink != 1)) {
    return fail("it must belong to init's user and group, be closed to others, and have one link");
  }
  return readRegular(file->get(), kLargestPropertyFile);
}

Expected<void> writeThrough(const std::string& temporary, const std::string& path,
                            std::string_view bytes) {
  const auto file = openFile(temporary, O_WRONLY | O_CREAT | O_EXCL, 0600);
  if (!file) return Failure(file.error());
  RC_TRY(writeAll(file->get(), bytes));
  if (::fsync(file->get()) != 0) return failErrno("fsync");
  if (::rename(temporary.c_str(), path.c_str()) != 0) return failErrno("rename");
  return {};
}

}  // namespace

std::vector<Setting> readPropertyFiles(const std::string& directory, Generation generation,
                                       std::vector<std::string>& problems) {
  std::vector<Setting> settings;
  for (const DirectoryEntry& entry : entriesOf(directory)) {
    if (entry.kind != FileKind::Regular || !entry.name.starts_with("persist.")) continue;
    const std::string path = cat(directory, '/', entry.name);
    if (auto value = readPropertyFile(path, generation)) {
      settings.push_back({entry.name, std::move(*value)});
    } else {
      problems.push_back(cat(printable(path), " is ignored: ", value.error().message));
    }
  }
  return settings;
}

/// `replaceFile` will not do: a temporary that it left behind would be loaded as a property.
Expected<void> writePropertyFile(const std::string& directory, const Setting& setting) {
  if (contains(setting.name, "/"))
    return failWithCode(EINVAL, cat(quote(setting.name), " cannot name a file"));
  const std::string path = cat(directory, '/', setting.name);
  const std::string temporary = directory + "/.temp";
  ::unlink(temporary.c_str());
  if (const auto written = writeThrough(temporary, path, setting.value); !written) {
    ::unlink(temporary.c_str());
    return failFrom(written.error(), "cannot write ", quote(path));
  }
  return syncDirectory(directory);
}

Expected<void> syncDirectory(const std::string& path) {
  const auto directory = openFile(path, O_RDONLY | O_DIRECTORY);
  if (!directory) return Failure(directory.error());
  if (::fsync(directory->get()) != 0) return failErrno("cannot sync ", quote(path));
  return {};
}

}  // namespace rc::property

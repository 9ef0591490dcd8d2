#include "support/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <climits>
#include <cstdio>
#include <memory>

namespace rc {
namespace {

std::string parentOf(const std::string& path) {
  const size_t slash = path.rfind('/');
  return slash == std::string::npos ? "." : path.substr(0, slash + 1);
}

Expected<void> fill(const std::string& path, std::string_view bytes, mode_t mode,
                    Durability durability) {
  UniqueFd file(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
  if (!file) return failErrno("cannot create a file in ", quote(parentOf(path)));
  RC_TRY(writeAll(file.get(), bytes));
  if (durability == Durability::Synced && ::fsync(file.get()) != 0) return failErrno("fsync");
  if (::close(file.release()) != 0) return failErrno("close");
  return {};
}

FileKind kindOf(DIR* directory, const dirent& entry) {
  mode_t mode = DTTOIF(entry.d_type);
  struct stat status {};
  if (entry.d_type == DT_UNKNOWN &&
      ::fstatat(::dirfd(directory), entry.d_name, &status, AT_SYMLINK_NOFOLLOW) == 0) {
    mode = status.st_mode;
  }
  return kindOfMode(mode);
}

struct CloseDirectory {
  void operator()(DIR* directory) const { ::closedir(directory); }
};

}  // namespace

Expected<UniqueFd> openFile(const std::string& path, int flags, mode_t mode) {
  const int fd = ::open(path.c_str(), flags | O_CLOEXEC, mode);
  if (fd < 0) return failErrno("cannot open ", quote(path));
  return UniqueFd(fd);
}

Expected<std::string> readAll(int fd, size_t limit) {
  const auto tooLarge = [limit] {
    return Failure(Error{cat("it is larger than the limit of ", limit, " bytes"), EFBIG});
  };
  struct stat status {};
  const size_t expected = ::fstat(fd, &status) == 0 ? static_cast<size_t>(status.st_size) : 0;
  if (expected > limit) return tooLarge();

  // The slack lets the read that finds the end, and a caller's terminator, fit without growing.
  std::string bytes(expected + 256, '\0');
  size_t size = 0;
  while (true) {
    const ssize_t got = TEMP_FAILURE_RETRY(::read(fd, &bytes[size], bytes.size() - size));
    if (got < 0) return failErrno("read");
    if (got == 0) break;
    size += got;
    if (size > limit) return tooLarge();
    if (size == bytes.size()) bytes.resize(std::min(size * 2, limit + 1));
  }
  bytes.resize(size);
  return bytes;
}

Expected<void> writeAll(int fd, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = TEMP_FAILURE_RETRY(::write(fd, bytes.data(), bytes.size()));
    if (written < 0) return failErrno("write");
    if (written == 0) return failWithCode(EIO, "write");
    bytes.remove_prefix(written);
  }
  return {};
}

Expected<std::string> readRegular(int fd, size_t limit) {
  struct stat status {};
  if (::fstat(fd, &status) != 0) return failErrno("fstat");
  if (!S_ISREG(status.st_mode)) return fail("it is not a regular file");
  return readAll(fd, limit);
}

Expected<std::string> readFile(const std::string& path, size_t limit) {
  const auto file = openFile(path, O_RDONLY | O_NONBLOCK | O_NOCTTY);
  if (!file) return Failure(file.error());
  auto bytes = readRegular(file->get(), limit);
  if (!bytes) return failFrom(bytes.error(), "cannot read ", quote(path));
  return bytes;
}

Expected<void> writeExisting(const std::string& path, std::string_view bytes) {
  const auto file = openFile(path, O_WRONLY | O_NOCTTY);
  if (!file) return Failure(file.error());
  const auto written = writeAll(file->get(), bytes);
  if (!written) return failFrom(written.error(), "cannot write ", quote(path));
  return {};
}

Expected<std::string> readLink(const std::string& path) {
  std::string target(PATH_MAX, '\0');
  const ssize_t size = ::readlink(path.c_str(), target.data(), target.size());
  if (size < 0) return failErrno("cannot read the link ", quote(path));
  target.resize(size);
  return target;
}

bool isSameFile(const std::string& a, const std::string& b) {
  struct stat first {};
  struct stat second {};
  return ::stat(a.c_str(), &first) == 0 && ::stat(b.c_str(), &second) == 0 &&
         first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

Expected<void> replaceFile(const std::string& path, std::string_view bytes, mode_t mode,
                           Durability durability) {
  // Renaming over /dev/null or a pipe would destroy it.
  struct stat status {};
  if (::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    return writeExisting(path, bytes);
  }

  const std::string suffix = cat('.', ::getpid(), ".tmp");
  const std::string temporary =
      path.substr(0, path.rfind('/') + 1 + NAME_MAX - suffix.size()) + suffix;
  ::unlink(temporary.c_str());
  auto done = fill(temporary, bytes, mode, durability);
  if (done && ::rename(temporary.c_str(), path.c_str()) != 0) done = failErrno("rename");
  if (!done) {
    ::unlink(temporary.c_str());
    return failFrom(done.error(), "cannot write ", quote(path));
  }
  if (durability == Durability::Synced) {
    const auto parent = openFile(parentOf(path), O_RDONLY | O_DIRECTORY);
    if (!parent) return Failure(parent.error());
    if (::fsync(parent->get()) != 0) return failErrno("cannot sync ", quote(parentOf(path)));
  }
  return {};
}

FileKind kindOfMode(mode_t mode) {
  if (S_ISREG(mode)) return FileKind::Regular;
  if (S_ISDIR(mode)) return FileKind::Directory;
  return S_ISLNK(mode) ? FileKind::Symlink : FileKind::Other;
}

Expected<std::vector<DirectoryEntry>> listDirectory(const std::string& path) {
  const std::unique_ptr<DIR, CloseDirectory> directory(::opendir(path.c_str()));
  if (!directory) return failErrno("cannot list ", quote(path));
  std::vector<DirectoryEntry> entries;
  while (const dirent* entry = ::readdir(directory.get())) {
    const std::string_view name = entry->d_name;
    if (name == "." || name == "..") continue;
    entries.push_back({std::string(name), kindOf(directory.get(), *entry)});
  }
  std::ranges::sort(entries, {}, &DirectoryEntry::name);
  return entries;
}

std::vector<DirectoryEntry> entriesOf(const std::string& path) {
  return listDirectory(path).value_or(std::vector<DirectoryEntry>());
}

}  // namespace rc

#include "linux/file_commands.h"

#include <fcntl.h>
#include <fts.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <array>

#include "linux/process.h"
#include "linux/signals.h"
#include "support/files.h"

namespace rc::os {
namespace {

using language::Id;
using Kind = language::Operand::Kind;

Expected<std::string> readOpened(const UniqueFd& file, const std::string& path) {
  auto content = readAll(file.get());
  if (!content) return failFrom(content.error(), "cannot read ", quote(path));
  return content;
}

void readAheadFile(const char* path, bool fully) {
  const UniqueFd file(::open(path, O_RDONLY | kNeverBlock));
  if (!file) return;
  ::posix_fadvise(file.get(), 0, 0, POSIX_FADV_WILLNEED);
  std::array<char, 65536> ignored{};
  while (fully && ::read(file.get(), ignored.data(), ignored.size()) > 0) {
  }
}

}  // namespace

Expected<std::string> readTrustedFile(const std::string& path) {
  const auto file = openFile(path, O_RDONLY | O_NOFOLLOW | kNeverBlock);
  if (!file) return Failure(file.error());
  struct stat status {};
  if (::fstat(file->get(), &status) != 0) return failErrno("cannot examine ", quote(path));
  if ((status.st_mode & (S_IWGRP | S_IWOTH)) != 0)
    return fail(quote(path), " is not read, because its group or others can write it");
  return readOpened(*file, path);
}

Expected<void> writeWith(int flags, mode_t mode, const std::string& path,
                         std::string_view content) {
  const auto file = openFile(path, flags | O_WRONLY | O_CREAT | kNeverBlock, mode);
  if (!file) return Failure(file.error());
  const auto written = writeAll(file->get(), content);
  if (!written) return failFrom(written.error(), "cannot write ", quote(path));
  return {};
}

Expected<void> writeFile(const std::string& path, std::string_view content) {
  return writeWith(O_TRUNC | O_NOFOLLOW, 0600, path, content);
}

Expected<void> copyFile(const std::string& from, const std::string& to) {
  const auto content = readTrustedFile(from);
  if (!content) return Failure(content.error());
  return writeFile(to, *content);
}

Expected<void> copyEachLine(const std::string& from, const std::string& to) {
  const auto file = openFile(from, O_RDONLY | kNeverBlock);
  if (!file) return Failure(file.error());
  const auto content = readOpened(*file, from);
  if (!content) return Failure(content.error());
  // The lines are task ids, of which some may have gone, so only failing for all is a failure.
  Expected<void> last;
  bool anyWritten = false;
  for (const std::string_view line : split(*content, '\n')) {
    last = writeFile(to, line);
    anyWritten |= last.has_value();
  }
  return anyWritten ? Expected<void>() : last;
}

Expected<void> changeMode(const std::string& path, uint32_t mode) {
  // glibc's fchmodat would also stat the file, which Android's policy often forbids.
  const UniqueFd file(::open(path.c_str(), O_PATH | O_NOFOLLOW | O_CLOEXEC));
  char target = 0;
  if (file && ::readlinkat(file.get(), "", &target, 1) >= 0) {
    errno = ENOTSUP;
  } else if (file && ::chmod(cat("/proc/self/fd/", file.get()).c_str(), mode) == 0) {
    return {};
  }
  return failErrno("cannot change the mode of ", quote(path));
}

Expected<void> changeOwner(const std::string& path, Id user, Id group, Habitat habitat) {
  if (!hasManyIds(habitat)) user = group = Id::Invalid;
  if (::lchown(path.c_str(), static_cast<uid_t>(user), static_cast<gid_t>(group)) == 0) return {};
  return failErrno("cannot change the owner of ", quote(path));
}

Expected<void> makeDirectory(const language::Arguments& arguments, Habitat habitat) {
  // A slash at the end would make lstat follow a link.
  std::string path = arguments.text(1);
  while (path.size() > 1 && path.back() == '/') path.pop_back();
  const auto mode = arguments.get<uint32_t>(Kind::Mode);
  const Id user = arguments.get(Kind::User, Id::Invalid);
  const Id group = arguments.get(Kind::Group, Id::Invalid);

  struct stat status {};
  if (::lstat(path.c_str(), &status) != 0 &&
      (::mkdir(path.c_str(), mode) != 0 || ::lstat(path.c_str(), &status) != 0)) {
    return failErrno("cannot make ", quote(path));
  }
  if (!S_ISDIR(status.st_mode)) return fail(quote(path), " exists and is not a directory");

  const bool needsOwner = (user != Id::Invalid && user != Id{status.st_uid}) ||
                          (group != Id::Invalid && group != Id{status.st_gid});
  if (needsOwner) RC_TRY(changeOwner(path, user, group, habitat));
  // Changing the owner may have cleared the set-id bits.
  if (needsOwner || (status.st_mode & ALLPERMS) != mode) RC_TRY(changeMode(path, mode));
  return {};
}

Expected<void> readAhead(const std::string& path, bool fully) {
  if (::access(path.c_str(), F_OK) != 0) return failErrno("cannot read ", quote(path));
  const pid_t child = ::fork();
  if (child < 0) return failErrno("fork");
  if (child > 0) return {};

  resetSignals();
  closeAllExcept({});
  ::setpriority(PRIO_PROCESS, 0, 19);
  std::ignore = setIoPriority({.ioClass = 3, .level = 7});
  std::array<char*, 2> roots = {const_cast<char*>(path.c_str()), nullptr};
  if (FTS* walk = ::fts_open(roots.data(), FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR | FTS_XDEV,
                             nullptr)) {
    while (const FTSENT* entry = ::fts_read(walk)) {
      if (entry->fts_info == FTS_F) readAheadFile(entry->fts_accpath, fully);
    }
  }
  ::_exit(0);
}

}  // namespace rc::os

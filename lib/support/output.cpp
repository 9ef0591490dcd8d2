#include "support/output.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "support/files.h"
#include "support/paths.h"

namespace rc {
namespace {

/// A link there stands for an open file, whatever path it shows.
bool isInProc(const std::string& folder) {
  struct statfs system {};
  return ::statfs((folder + '.').c_str(), &system) == 0 && system.f_type == PROC_SUPER_MAGIC;
}

/// Opening it anew would lose the descriptor's offset, and so overwrite what it has been given.
Expected<void> writeOpenFile(const std::string& link, std::string_view bytes) {
  const auto fd = parseInt(baseName(link), 0);
  if (!fd || !isSameFile(link, cat("/proc/self/fd/", *fd))) return writeExisting(link, bytes);
  const auto written = writeAll(static_cast<int>(*fd), bytes);
  if (!written) return failFrom(written.error(), "cannot write ", quote(link));
  return {};
}

Expected<void> overwrite(const std::string& path, std::string_view bytes) {
  struct stat old {};
  const bool isNew = ::stat(path.c_str(), &old) != 0;
  if (!isNew && !S_ISREG(old.st_mode)) return writeExisting(path, bytes);
  auto file = openFile(path, O_WRONLY | O_CREAT, 0644);
  if (!file) return Failure(file.error());

  const auto size = static_cast<off_t>(bytes.size());
  const int refusal = ::posix_fallocate(file->get(), 0, size);
  if (refusal == ENOSPC || refusal == EDQUOT || refusal == EFBIG) {
    std::ignore = isNew ? ::unlink(path.c_str()) : ::ftruncate(file->get(), old.st_size);
    return failWithCode(refusal, cat("cannot write ", quote(path)));
  }
  auto written = writeAll(file->get(), bytes);
  if (written && (::ftruncate(file->get(), size) != 0 || ::close(file->release()) != 0))
    written = failErrno("write");
  if (written) return {};
  ::unlink(path.c_str());
  return failFrom(written.error(), "cannot write ", quote(path));
}

using Write = Expected<void> (*)(const std::string& path, std::string_view bytes);

Expected<void> followLinks(const std::string& path, std::string_view bytes, Write write) {
  std::string target = path;
  for (int links = 0; links <= kMostLinks; ++links) {
    const auto next = readLink(target);
    if (!next) return write(target, bytes);
    const std::string folder = target.substr(0, target.rfind('/') + 1);
    if (isInProc(folder)) return writeOpenFile(target, bytes);
    target = next->starts_with('/') ? *next : folder + *next;
  }
  return failWithCode(ELOOP, cat("cannot write ", quote(path)));
}

}  // namespace

Expected<void> writeOutput(const std::string& path, std::string_view bytes) {
  return followLinks(path, bytes, [](const std::string& target, std::string_view content) {
    return replaceFile(target, content);
  });
}

Expected<void> overwriteOutput(const std::string& path, std::string_view bytes) {
  return followLinks(path, bytes, overwrite);
}

}  // namespace rc

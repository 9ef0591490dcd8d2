#include "support/output.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include <algorithm>
#include <optional>

#include "support/files.h"
#include "support/paths.h"

namespace rc {
namespace {

/// With its slash, and empty for the working directory.
std::string folderOf(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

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

Expected<void> replace(const std::string& path, std::string_view bytes) {
  struct stat old {};
  if (::stat(path.c_str(), &old) != 0 || !S_ISREG(old.st_mode)) return replaceFile(path, bytes);
  if (::access(path.c_str(), W_OK) != 0) return failErrno("cannot write ", quote(path));
  RC_TRY(replaceFile(path, bytes, old.st_mode & ACCESSPERMS));
  std::ignore = ::chown(path.c_str(), old.st_uid, old.st_gid);  // Only root may give a file away.
  ::chmod(path.c_str(), old.st_mode & ACCESSPERMS);  // The umask may have taken some away.
  return {};
}

/// Where the links of an output's name end.
struct Destination {
  std::string path;
  bool isOpenFile = false;
};

Expected<Destination> destinationOf(const std::string& path) {
  std::string target = path;
  for (int links = 0; links <= kMostLinks; ++links) {
    const auto next = readLink(target);
    if (!next) return Destination{target};
    if (isInProc(folderOf(target))) return Destination{target, true};
    target = next->starts_with('/') ? *next : folderOf(target) + *next;
  }
  return failWithCode(ELOOP, cat("cannot write ", quote(path)));
}

/// The file that writing to `path` would make or replace, unless it would only add to a stream.
std::optional<std::string> fileBehind(const std::string& path) {
  const auto destination = destinationOf(path);
  if (path.empty() || !destination || destination->isOpenFile) return std::nullopt;
  struct stat status {};
  if (::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) return std::nullopt;
  return destination->path;
}

/// The tools find such files in folders, and a pattern such as *.rc may follow a flag by mistake.
bool isSourceName(std::string_view path) {
  constexpr std::string_view kEndings[] = {".rc", ".prop", "_contexts",
                                           ".mk", ".bp",   ".rclint.yaml"};
  return std::ranges::any_of(kEndings, [&](auto ending) { return path.ends_with(ending); });
}

bool isSamePlace(const std::string& a, const std::string& b) {
  return baseName(a) == baseName(b) && isSameFile(folderOf(a) + '.', folderOf(b) + '.');
}

}  // namespace

Expected<void> checkOutputs(std::span<const std::string> outputs,
                            std::span<const std::string> inputs) {
  std::vector<std::string> taken;
  for (const std::string& output : outputs) {
    const auto file = fileBehind(output);
    if (!file) continue;
    if (std::ranges::any_of(inputs, [&](const auto& input) { return isSameFile(*file, input); }))
      return fail("the output ", quote(output), " is also an input");
    if (isSourceName(*file) && exists(*file))
      return fail("the output ", quote(output), " would replace what is named like a source file");
    if (std::ranges::any_of(taken, [&](const auto& other) { return isSamePlace(*file, other); }))
      return fail("two outputs would both be ", quote(output), ", and need different names");
    taken.push_back(*file);
  }
  return {};
}

Expected<void> writeOutput(const std::string& path, std::string_view bytes) {
  const auto to = destinationOf(path);
  if (!to) return Failure(to.error());
  return to->isOpenFile ? writeOpenFile(to->path, bytes) : replace(to->path, bytes);
}

Expected<void> overwriteOutput(const std::string& path, std::string_view bytes) {
  const auto to = destinationOf(path);
  if (!to) return Failure(to.error());
  return to->isOpenFile ? writeOpenFile(to->path, bytes) : overwrite(to->path, bytes);
}

void discardOutput(const std::string& path) {
  if (const auto file = fileBehind(path)) ::unlink(file->c_str());
}

}  // namespace rc

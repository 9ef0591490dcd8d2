#include "support/output.h"

#include <linux/magic.h>
#include <sys/vfs.h>

#include "support/files.h"
#include "support/paths.h"

namespace rc {
namespace {

constexpr int kMostLinks = 40;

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

}  // namespace

Expected<void> writeOutput(const std::string& path, std::string_view bytes) {
  std::string target = path;
  for (int links = 0; links <= kMostLinks; ++links) {
    const auto next = readLink(target);
    if (!next) return replaceFile(target, bytes);
    const std::string folder = target.substr(0, target.rfind('/') + 1);
    if (isInProc(folder)) return writeOpenFile(target, bytes);
    target = next->starts_with('/') ? *next : folder + *next;
  }
  return failWithCode(ELOOP, cat("cannot write ", quote(path)));
}

}  // namespace rc

#pragma once

#include <sys/types.h>

#include <string>
#include <string_view>
#include <vector>

#include "support/expected.h"
#include "support/unique_fd.h"

namespace rc {

/// No input is read past this size, so that an endless one is refused instead of filling memory.
constexpr size_t kLargestFile = size_t{256} << 20;

/// The kernel follows no more symbolic links in one path.
constexpr int kMostLinks = 40;

/// open(2) with O_CLOEXEC.
Expected<UniqueFd> openFile(const std::string& path, int flags, mode_t mode = 0);

/// Fails with EFBIG past the limit.
Expected<std::string> readAll(int fd, size_t limit = kLargestFile);
Expected<void> writeAll(int fd, std::string_view bytes);

/// Reads a regular file. Devices and pipes are refused, since they may block or never end.
Expected<std::string> readRegular(int fd, size_t limit = kLargestFile);
Expected<std::string> readFile(const std::string& path, size_t limit = kLargestFile);

/// Writes to a file that exists and is written in place, as those under /proc and /sys are.
Expected<void> writeExisting(const std::string& path, std::string_view bytes);

Expected<std::string> readLink(const std::string& path);

/// Whether both paths lead to one file that exists.
bool isSameFile(const std::string& a, const std::string& b);

enum class Durability { Cached, Synced };

/// Gives `path` the new content or leaves it as it was, whatever happens meanwhile.
Expected<void> replaceFile(const std::string& path, std::string_view bytes, mode_t mode = 0666,
                           Durability durability = Durability::Cached);

enum class FileKind { Regular, Directory, Symlink, Other };

FileKind kindOfMode(mode_t mode);

struct DirectoryEntry {
  std::string name;
  FileKind kind;  ///< Of the entry itself: links are not followed.
};

/// The entries other than . and .., sorted by name.
Expected<std::vector<DirectoryEntry>> listDirectory(const std::string& path);

/// The same, and none for a directory that cannot be read.
std::vector<DirectoryEntry> entriesOf(const std::string& path);

}  // namespace rc

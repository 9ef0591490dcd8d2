#pragma once

#include <optional>
#include <string>

namespace rc::storage {

/// What a file system says of itself before it is mounted.
struct Superblock {
  bool clean = true;
  std::string label;
};

inline bool isExt(std::string_view type) {
  return type == "ext2" || type == "ext3" || type == "ext4";
}

/// Whether this is one of the types that Android reads and checks: ext2 to ext4, and f2fs.
inline bool isCheckable(std::string_view type) { return isExt(type) || type == "f2fs"; }

/// Nothing if the device holds no file system of that checkable type.
std::optional<Superblock> readSuperblock(const std::string& device, std::string_view type);

}  // namespace rc::storage

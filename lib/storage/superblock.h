#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "support/expected.h"

namespace rc::storage {

/// What a file system says of itself before it is mounted. Only ext2 to ext4 fill it in.
struct Superblock {
  bool clean = true;
  std::string label;

  uint64_t blockSize = 0;
  uint64_t blocks = 0;
  uint64_t reservedBlocks = 0;
  uint32_t reservedGroup = 0;

  bool hasCasefolding = false;
  bool hasChecksums = false;
  bool hasEncryption = false;
  bool hasQuota = false;
  bool hasStableInodes = false;
  bool hasVerity = false;
};

inline bool isExt(std::string_view type) {
  return type == "ext2" || type == "ext3" || type == "ext4";
}

/// Whether this is one of the types that Android reads and checks: ext2 to ext4, and f2fs.
inline bool isCheckable(std::string_view type) { return isExt(type) || type == "f2fs"; }

/// Nothing if the device holds no file system of that checkable type.
std::optional<Superblock> readSuperblock(const std::string& device, std::string_view type);

/// Whether its first 4 KiB can be read, and are all zeros or all ones.
bool isBlank(const std::string& device);

/// In bytes.
Expected<uint64_t> sizeOfDevice(const std::string& device);

}  // namespace rc::storage

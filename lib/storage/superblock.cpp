#include "storage/superblock.h"

#include <fcntl.h>

#include "support/files.h"

namespace rc::storage {
namespace {

/// Both kinds begin after the room for a boot loader. f2fs has a spare in its second block.
constexpr off_t kStart = 1024;
constexpr off_t kF2fsBlock = 4096;
constexpr size_t kBytesNeeded = 256;

std::string readAt(const UniqueFd& device, off_t offset) {
  std::string bytes(kBytesNeeded, '\0');
  std::ignore = ::pread(device.get(), bytes.data(), bytes.size(), offset);
  return bytes;
}

std::optional<Superblock> decodeExt(std::string_view block) {
  const auto number = [&](size_t offset, size_t size = 4) {
    uint32_t value = 0;
    while (size-- > 0) value = value << 8 | static_cast<uint8_t>(block[offset + size]);
    return value;
  };
  const uint32_t magic = number(0x38, 2);
  const uint32_t revision = number(0x4C);
  const uint32_t inodesInGroup = number(0x28);
  const uint32_t blockShift = number(0x18);
  // One encrypted partition in 65536 has the magic number.
  if (magic != 0xEF53 || revision > 1 || inodesInGroup == 0 || blockShift > 6) return std::nullopt;

  const bool unmountedCleanly = number(0x3A, 2) == 1;
  const uint32_t compatible = number(0x5C);
  const uint32_t incompatible = number(0x60);
  const uint32_t readOnlyCompatible = number(0x64);
  const bool needsRecovery = (incompatible & 0x4) != 0;
  return Superblock{.clean = unmountedCleanly && !needsRecovery,
                    .label = std::string(split(block.substr(0x78, 16), '\0').front()),
                    .blockSize = uint64_t{1024} << blockShift,
                    .blocks = number(0x04),
                    .reservedBlocks = number(0x08),
                    .reservedGroup = number(0x52, 2),
                    .hasCasefolding = (incompatible & 0x20000) != 0,
                    .hasChecksums = (readOnlyCompatible & 0x400) != 0,
                    .hasEncryption = (incompatible & 0x10000) != 0,
                    .hasQuota = (readOnlyCompatible & 0x100) != 0,
                    .hasStableInodes = (compatible & 0x800) != 0,
                    .hasVerity = (readOnlyCompatible & 0x8000) != 0};
}

}  // namespace

std::optional<Superblock> readSuperblock(const std::string& device, std::string_view type) {
  const auto file = openFile(device, O_RDONLY | O_NONBLOCK);
  if (!file) return std::nullopt;
  if (isExt(type)) return decodeExt(readAt(*file, kStart));
  for (const off_t offset : {kStart, kF2fsBlock + kStart}) {
    if (readAt(*file, offset).starts_with("\x10\x20\xF5\xF2")) return Superblock();
  }
  return std::nullopt;
}

bool isBlank(const std::string& device) {
  constexpr ssize_t kSize = 4096;
  std::string start(kSize, '\0');
  const auto file = openFile(device, O_RDONLY | O_NONBLOCK);
  if (!file || ::pread(file->get(), start.data(), kSize, 0) != kSize) return false;
  return start == std::string(kSize, '\0') || start == std::string(kSize, '\xFF');
}

Expected<uint64_t> sizeOfDevice(const std::string& device) {
  const auto file = openFile(device, O_RDONLY | O_NONBLOCK);
  RC_TRY(file);
  const off_t end = ::lseek(file->get(), 0, SEEK_END);
  if (end < 0) return failErrno("cannot find the size of ", quote(device));
  return static_cast<uint64_t>(end);
}

}  // namespace rc::storage

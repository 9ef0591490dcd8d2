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
  constexpr size_t kMagic = 0x38;
  constexpr size_t kState = 0x3A;
  constexpr size_t kIncompatibleFeatures = 0x60;
  constexpr size_t kLabel = 0x78;
  constexpr size_t kLabelSize = 16;
  constexpr char kUnmountedCleanly = 1;
  constexpr char kNeedsRecovery = 4;
  if (!block.substr(kMagic).starts_with("\x53\xEF")) return std::nullopt;
  return Superblock{
      block[kState] == kUnmountedCleanly && (block[kIncompatibleFeatures] & kNeedsRecovery) == 0,
      std::string(split(block.substr(kLabel, kLabelSize), '\0').front())};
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

}  // namespace rc::storage

#include "storage/level.h"

#include <algorithm>

namespace rc::storage {
namespace {

struct FlagOrigin {
  std::string_view flag;
  int firstApi;
};

/// Of the flags that change what mount_all does, those that it has not had from the start.
constexpr FlagOrigin kFlagOrigins[] = {
    {"forceencrypt", 21}, {"formattable", 23}, {"fileencryption", 23}, {"forcefdeorfbe", 24},
    {"nofail", 24},       {"quota", 26},       {"reservedsize", 26},   {"keydirectory", 27},
    {"checkpoint", 29},   {"fsverity", 29},    {"metadata_csum", 30},  {"fscompress", 31},
    {"zoned_device", 34}, {"device", 35},
};

}  // namespace

Level Level::of(int api, const property::Store& properties) {
  const std::string_view id = properties.get("ro.build.id");
  return {api, id.starts_with("BP1A") ? 2 : id.starts_with("AP4A") ? 1 : 0};
}

bool Level::knows(std::string_view flag) const {
  if (flag == "encryptable") return hasFullDiskEncryption();
  const auto* origin = std::ranges::find(kFlagOrigins, flag, &FlagOrigin::flag);
  return origin == std::end(kFlagOrigins) || api >= origin->firstApi;
}

}  // namespace rc::storage

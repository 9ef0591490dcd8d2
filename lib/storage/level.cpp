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

/// How the ids of API 35's later builds begin. The first row that fits counts.
constexpr std::pair<std::string_view, int> kQuarters[] = {
    {"AP4A", 1}, {"BD4A", 1}, {"B", 2}, {"MAIN", 2}};

}  // namespace

Level Level::of(int api, const property::Store& properties) {
  const std::string_view id = properties.get("ro.build.id");
  for (const auto& [start, quarter] : kQuarters) {
    if (id.starts_with(start)) return {api, quarter};
  }
  return {api};
}

bool Level::knows(std::string_view flag) const {
  if (flag == "encryptable") return hasFullDiskEncryption();
  const auto* origin = std::ranges::find(kFlagOrigins, flag, &FlagOrigin::flag);
  return origin == std::end(kFlagOrigins) || api >= origin->firstApi;
}

}  // namespace rc::storage

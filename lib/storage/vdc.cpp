#include "storage/vdc.h"

#include "support/paths.h"

namespace rc::storage {
namespace {

/// The further devices of an f2fs, from flags such as device=zoned:PATH. Absent ones are left out.
struct ExtraDevices {
  explicit ExtraDevices(const Entry& entry) {
    for (const auto& [flag, value] : entry.managerFlags) {
      const auto parts = split(value, ':');
      if (flag != "device" || parts.size() != 2 || !exists(std::string(parts[1]))) continue;
      zoned |= parts[0] == "zoned";
      paths.push_back(parts[1]);
      aliased.push_back(parts[0] == "exp_alias" ? '1' : '0');
    }
  }

  bool zoned = false;
  std::vector<std::string_view> paths;
  std::vector<char> aliased;
};

std::string zonedDeviceOf(const Entry& entry) {
  const std::string path = "/dev/block/by-name/zoned_device";
  return entry.has("zoned_device") && exists(path) ? path : "";
}

Command fstabRequest(const char* verb, const Entry& entry, const Level& level) {
  Command command = {kVdc, "cryptfs", verb};
  if (level.namesDeviceToVold()) command.push_back(entry.device);
  command.push_back(entry.mountPoint);
  return command;
}

}  // namespace

Command mountThroughVold(const Entry& entry, const Level& level) {
  Command command = fstabRequest("mountFstab", entry, level);
  if (level.namesZonedDevice()) command.push_back(zonedDeviceOf(entry));
  if (!level.namesExtraDevices()) return command;
  const ExtraDevices extra(entry);
  command.insert(command.end(), {extra.zoned ? "true" : "false", join(extra.paths, " ")});
  return command;
}

Command encryptThroughVold(const Entry& entry, Contents contents, const Level& level) {
  Command command = fstabRequest("encryptFstab", entry, level);
  if (level.voldFormats())
    command.insert(command.end(), {contents == Contents::Discard ? "true" : "false", entry.type});
  if (level.namesZonedDevice()) command.push_back(zonedDeviceOf(entry));
  if (!level.namesExtraDevices()) return command;
  const ExtraDevices extra(entry);
  command.emplace_back(extra.zoned ? "true" : "false");
  if (level.namesLength()) command.push_back(cat(entry.length()));
  command.push_back(join(extra.paths, " "));
  if (level.namesAliases()) command.push_back(join(extra.aliased, " "));
  return command;
}

}  // namespace rc::storage

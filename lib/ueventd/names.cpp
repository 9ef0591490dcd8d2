#include "ueventd/names.h"

#include <algorithm>
#include <cctype>

#include "property/boot_settings.h"
#include "storage/fstab.h"
#include "support/paths.h"

namespace rc::ueventd {
namespace {

/// A partition's name comes from the disk, which anyone may have written.
std::string safeName(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-' && c != '.'; }, '_');
  return name;
}

std::string threeDigits(unsigned number) {
  return cat(number < 10 ? "00" : number < 100 ? "0" : "", number);
}

std::string controllersInFstab(const PropertyLookup& property) {
  property::Store boot;
  for (const char* name :
       {"fstab_suffix", "hardware", "hardware.platform", "slot_suffix", "slot"}) {
    const std::string full = cat("ro.boot.", name);
    if (const std::string value = property(full); !value.empty()) boot.assign(full, value);
  }
  return join(storage::controllersIn(storage::readFstab("", boot).value_or(storage::Fstab())), ",");
}

/// In bootconfig, spaces part the devices, as a name may hold a comma.
std::vector<std::string> bootDevicesIn(const std::string& bootconfig) {
  std::vector<std::string> devices;
  for (const auto& [name, value] : property::parseBootconfig(bootconfig)) {
    if (name != "androidboot.boot_devices" && name != "androidboot.boot_device") continue;
    for (const std::string_view device : fields(value))
      devices.emplace_back(device.substr(0, device.size() - (device.ends_with(',') ? 1 : 0)));
  }
  return devices;
}

/// Where the nodes of a subsystem went before ueventd.rc said so. Only the start of its name
/// counts.
struct BuiltInDirectory {
  std::string_view subsystem;
  std::string_view directory;
  int firstApi = language::kOldestApi;
  std::string_view namePrefix;  ///< That the device must have, and its node does not.
};
constexpr int kLastApiWithBuiltInDirectories = 26;
constexpr BuiltInDirectory kBuiltInDirectories[] = {
    {"adsp", "adsp"},
    {"drm", "dri", 17},
    {"graphics", "graphics"},
    {"input", "input"},
    {.subsystem = "misc", .directory = "log", .namePrefix = "log_"},
    {"msm_camera", "msm_camera"},
    {"mtd", "mtd"},
    {"oncrpc", "oncrpc"},
    {"sound", "snd"},
};

std::string plainNode(const Uevent& event, int api) {
  std::string_view name = baseName(event.path);
  for (const BuiltInDirectory& each : kBuiltInDirectories) {
    if (api >= each.firstApi && api <= kLastApiWithBuiltInDirectories &&
        event.subsystem.starts_with(each.subsystem) && consumePrefix(name, each.namePrefix)) {
      return cat("/dev/", each.directory, '/', name);
    }
  }
  return cat("/dev/", name);
}

}  // namespace

Names::Names(const Config& config, const PropertyLookup& property, std::string root)
    : config_(config),
      root_(std::move(root)),
      bootPartitionUuid_(property("ro.boot.boot_part_uuid")),
      partitionMap_(property("ro.boot.partition_map")) {
  if (!bootPartitionUuid_.empty()) return;
  bootDevices_ = bootDevicesIn(readFile(root_ + "/proc/bootconfig").value_or(""));
  if (!bootDevices_.empty() || !config.dialect.linksBootDisk()) return;
  std::string devices = property("ro.boot.boot_devices");
  if (devices.empty()) devices = property("ro.boot.boot_device");
  if (devices.empty()) devices = controllersInFstab(property);
  for (const auto name : split(devices, ',')) bootDevices_.emplace_back(trim(name));
}

std::string Names::attribute(const Uevent& event, std::string_view name) const {
  return std::string(trim(readFile(cat(root_, "/sys", event.path, '/', name)).value_or("")));
}

std::string Names::nodeIn(const Config::Naming& section, const Uevent& event) const {
  using Source = Config::Naming::Source;
  const std::string name = section.source == Source::DevName   ? event.deviceName
                           : section.source == Source::SysName ? attribute(event, "name")
                                                               : cat(baseName(event.path));
  if (name.empty() || std::ranges::count(split(name, '/'), "..") > 0) return {};
  return cat(section.directory, '/', name);
}

std::string Names::node(const Uevent& event) const {
  if (!event.hasNode()) return {};
  if (event.subsystem == "block") return cat("/dev/block/", baseName(event.path));
  const auto section =
      std::ranges::find(config_.subsystems, event.subsystem, &Config::Naming::name);
  if (section != config_.subsystems.end()) return nodeIn(*section, event);

  const language::Dialect& dialect = config_.dialect;
  if (!dialect.sortsUsbDevices()) return plainNode(event, dialect.api);
  if (event.subsystem == "usb" &&
      (event.deviceName.empty() || !dialect.takesUsbNamesFromKernel())) {
    return cat("/dev/bus/usb/", threeDigits(*event.minor / 128 + 1), '/',
               threeDigits(*event.minor % 128 + 1));
  }
  const bool keepsDirectory = event.subsystem == "usb" || event.deviceName == "vfio/vfio" ||
                              event.deviceName.starts_with("dm-user/");
  if (keepsDirectory) return "/dev/" + event.deviceName;
  return event.subsystem.starts_with("usb") ? "" : plainNode(event, dialect.api);
}

std::optional<std::string> Names::ancestorIn(
    std::string_view path, std::initializer_list<std::string_view> subsystems) const {
  std::optional<std::string> found;
  while (!(path = parentOf(path)).empty()) {
    const std::string link = readLink(cat(root_, "/sys", path, "/subsystem")).value_or("");
    if (std::ranges::none_of(subsystems, [&](auto each) { return link.ends_with(each); })) continue;
    std::string_view name = path;
    if (!consumePrefix(name, "/devices/platform/")) consumePrefix(name, "/devices/");
    found = name;
    if (config_.dialect.nestsPlatformDevices()) break;
  }
  return found;
}

std::optional<Names::Controller> Names::controllerOf(const std::string& path) const {
  if (!bootPartitionUuid_.empty()) {
    for (const char* subsystem : {"/bus/mmc", "/class/nvme", "/bus/scsi"}) {
      if (auto name = ancestorIn(path, {subsystem}))
        return Controller{cat(baseName(subsystem)), std::move(*name)};
    }
    return std::nullopt;
  }
  if (auto name = ancestorIn(path, {"/bus/amba", "/bus/platform"}))
    return Controller{"platform", std::move(*name)};
  const auto parts = split(path, '/');
  if (config_.dialect.linksPciDisks() && path.starts_with("/devices/pci") && parts.size() > 4)
    return Controller{"pci", cat(parts[2], '/', parts[3])};
  if (path.starts_with("/devices/vbd-") && parts.size() > 3)
    return Controller{"vbd", cat(parts[2].substr(4))};
  return std::nullopt;
}

void Names::recogniseBootPartition(const Uevent& event) {
  if (bootPartitionUuid_.empty() || event.partitionUuid != bootPartitionUuid_) return;
  if (const auto controller = controllerOf(event.path); controller && bootDevices_.empty())
    bootDevices_ = {controller->name};
}

/// The path of such a device goes on from its controller as usbN/PORT/INTERFACE/...
std::vector<std::string> Names::usbLinks(const Uevent& event) const {
  if (!config_.dialect.linksUsbInterfaces()) return {};
  const auto controller = ancestorIn(event.path, {"/bus/platform"});
  const size_t start = controller ? event.path.find(*controller + "/usb") : kNowhere;
  if (start == kNowhere) return {};
  const auto parts =
      split(std::string_view(event.path).substr(start + controller->size() + 1), '/');
  if (parts.size() < 4) return {};
  return {cat("/dev/usb/", event.subsystem, parts[2])};
}

std::vector<std::string> Names::links(const Uevent& event) const {
  std::vector<std::string> links;
  if (!config_.dialect.hasUeventd()) return links;
  if (event.subsystem != "block") return usbLinks(event);
  if (event.path.starts_with("/devices/virtual/block/dm-")) {
    if (const std::string name = attribute(event, "dm/name"); !name.empty())
      links.push_back("/dev/block/mapper/" + name);
    if (const std::string uuid = attribute(event, "dm/uuid"); !uuid.empty())
      links.push_back("/dev/block/mapper/by-uuid/" + safeName(uuid));
    return links;
  }
  const auto controller = controllerOf(event.path);
  if (!controller) return links;

  const std::string directory = cat("/dev/block/", controller->bus, '/', controller->name);
  const bool isBootDisk = std::ranges::count(bootDevices_, controller->name) > 0;
  if (!event.partitionName.empty()) {
    links.push_back(cat(directory, "/by-name/", safeName(event.partitionName)));
    if (isBootDisk) links.push_back("/dev/block/by-name/" + safeName(event.partitionName));
  } else if (isBootDisk) {
    links.push_back("/dev/block/by-name/" + event.deviceName);
    for (std::string_view pair : split(partitionMap_, ';')) {
      if (consumePrefix(pair, event.deviceName + ','))
        links.push_back(cat("/dev/block/by-name/", pair));
    }
  }
  if (config_.dialect.linksPartitionNumbers() && !event.partitionNumber.empty())
    links.push_back(cat(directory, "/by-num/p", event.partitionNumber));
  if (const std::string zoned = attribute(event, "queue/zoned"); !zoned.empty() && zoned != "none")
    links.emplace_back("/dev/block/by-name/zoned_device");
  links.push_back(cat(directory, '/', baseName(event.path)));
  return links;
}

}  // namespace rc::ueventd

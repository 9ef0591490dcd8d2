#include "property/access.h"

#include <algorithm>
#include <array>

namespace rc::property {
namespace {

constexpr uid_t kUidsPerUser = 100000;
constexpr uid_t kFirstApplication = 10000;

/// Names that outlive the boot, cannot be corrected, or steer init and privileged daemons.
constexpr auto kSystemPrefixes = std::to_array<std::string_view>(
    {"apexd.", "ctl.", "dalvik.", "dev.", "init.", "next_boot.", "odm.", "persist.", "ro.",
     "security.", "selinux.", "service.", "sys.", "vendor.", "vold.", "wrap."});

/// Init's own account of its services, on which triggers and clients rely.
bool isServiceState(std::string_view name) {
  return name.starts_with("init.svc.") || name.starts_with("init.svc_debug_pid.");
}

/// The ids that the old lists name.
enum Sender : uid_t {
  Nobody = 0,
  System = 1000,
  Radio = 1001,
  Bluetooth = 1002,
  Log = 1007,
  Dhcp = 1014,
  Vpn = 1016,
  Shell = 2000,
};

struct Grant {
  std::string_view name;
  Sender user;
  int since = 0;
  int until = INT32_MAX;
  Sender group = Nobody;
};

/// By the start of the name. Root needs none.
constexpr auto kPropertyGrants = std::to_array<Grant>({
    {"bluetooth.", Bluetooth, 17},
    {"debug.", Shell},
    {"debug.", System, 16},
    {"dev.", System},
    {"dhcp.", Dhcp},
    {"dhcp.", System},
    {"gsm.", Radio},
    {"hw.", System},
    {"log.", Shell},
    {"net.", System},
    {"net.cdma", Radio, 14},
    {"net.dns", Radio},
    {"net.gprs.", Radio},
    {"net.lte", Radio, 14},
    {"net.ppp", Radio},
    {"net.qmi", Radio, 14},
    {"net.rmnet0.", Radio},
    {"persist.radio", Radio},
    {"persist.security.", System},
    {"persist.service.", System},
    {"persist.service.bdroid.", Bluetooth, 17},
    {"persist.sys.", System},
    {"ril.", Radio},
    {"runtime.", System},
    {"selinux.", System, 17},
    {"service.", System},
    {"service.adb.root", Shell},
    {"service.adb.tcp.port", Shell, 14},
    {"sys.", System},
    {"sys.powerctl", Shell, 19},
    {"sys.usb.config", Radio, 14},
    {"vpn.", System, 0, 13},
    {"vpn.", Vpn, 0, 13},
    {"wlan.", System},
});

/// By the whole value of a ctl.* message. Root and system need none.
constexpr auto kControlGrants = std::to_array<Grant>({
    {.name = "dumpstate", .user = Shell, .group = Log},
    {.name = "ril-daemon", .user = Radio, .since = 14, .group = Radio},
});

std::string_view judgedName(std::string_view name, Generation generation) {
  if (generation.judgesWithoutRoPrefix()) consumePrefix(name, "ro.");
  return name;
}

SetResult checkGrants(const Setting& setting, Credentials peer, Generation generation) {
  const bool controls = isControl(setting.name);
  if (peer.uid == 0 || (controls && peer.uid == System)) return {};
  if (!controls && generation.knowsBluetoothOfAllUsers() && peer.uid % kUidsPerUser == Bluetooth)
    peer.uid = Bluetooth;
  const std::string_view name = judgedName(setting.name, generation);
  const auto allows = [&](const Grant& grant) {
    return generation.api >= grant.since && generation.api <= grant.until &&
           (controls ? setting.value == grant.name : name.starts_with(grant.name)) &&
           (peer.uid == grant.user || (grant.group != Nobody && peer.gid == grant.group));
  };
  if (controls) {
    if (std::ranges::any_of(kControlGrants, allows)) return {};
    return refuse(Status::ControlMessage, cat("uid ", peer.uid, " may not send ",
                                              quote(setting.name), " for ", quote(setting.value)));
  }
  if (std::ranges::any_of(kPropertyGrants, allows)) return {};
  return refuse(Status::PermissionDenied,
                cat("uid ", peer.uid, " may not set ", quote(setting.name)));
}

}  // namespace

bool isApplication(uid_t uid) { return uid % kUidsPerUser >= kFirstApplication; }

SetResult checkAccess(const Setting& setting, const Credentials& peer, Generation generation) {
  const std::string_view name = setting.name;
  // Android judges the name before the sender.
  RC_TRY(generation.check(name, ""));
  if (generation.listsSenders()) return checkGrants(setting, peer, generation);
  if (peer.uid != 0 && isServiceState(name)) {
    return refuse(Status::PermissionDenied, "only root may set the state of a service");
  }
  if (!isApplication(peer.uid)) return {};
  const auto reserved = std::ranges::find_if(
      kSystemPrefixes, [name](std::string_view prefix) { return name.starts_with(prefix); });
  if (reserved == kSystemPrefixes.end()) return {};
  return refuse(isControl(name) ? Status::ControlMessage : Status::PermissionDenied,
                cat("uid ", peer.uid, " is an application's, and may not set ", *reserved, '*'));
}

Setting asPolicySeesIt(const Setting& setting, Generation generation) {
  if (isControl(setting.name) && generation.judgesControlByService())
    return {cat("ctl.", split(setting.value, ':').front()), ""};
  return {std::string(judgedName(setting.name, generation)), setting.value};
}

}  // namespace rc::property

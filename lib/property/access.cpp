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

}  // namespace

bool isApplication(uid_t uid) { return uid % kUidsPerUser >= kFirstApplication; }

SetResult checkAccess(const Setting& setting, const Credentials& peer) {
  const std::string_view name = setting.name;
  // Android judges the name before the sender.
  RC_TRY(checkSetting(name, ""));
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

}  // namespace rc::property

#pragma once

#include <string>

#include "support/expected.h"

/// Questions for the loaded policy, and the contexts of what this process makes next.
namespace rc::selinux {

constexpr const char* kMountPoint = "/sys/fs/selinux";
constexpr const char* kVendorInitContext = "u:r:vendor_init:s0";

/// Whether a policy is loaded, and this process is in one of its domains.
bool isActive();

Expected<void> setEnforcing(bool enforcing);
Expected<void> setBoolean(const std::string& name, bool value);
Expected<void> setOwnContext(const std::string& context);
Expected<void> setExecContext(const std::string& context);
/// An empty context restores the default.
Expected<void> setSocketContext(const std::string& context);

/// The domain that executing `program` leads to. As in Android, staying in ours is a failure.
Expected<std::string> domainOf(const std::string& program);

}  // namespace rc::selinux

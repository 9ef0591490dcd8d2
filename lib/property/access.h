#pragma once

#include <sys/types.h>

#include "property/rules.h"

namespace rc::property {

/// Who is asking, by the kernel's word.
struct Credentials {
  pid_t pid;
  uid_t uid;
  gid_t gid;
};

/// Whether `uid` is an application's or an isolated process's, under any Android user.
bool isApplication(uid_t uid);

/// Who may set what while no SELinux policy is loaded. docs/properties.md gives the rule.
SetResult checkAccess(const Setting& setting, const Credentials& peer);

}  // namespace rc::property

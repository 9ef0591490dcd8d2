#pragma once

#include <sys/types.h>

#include "property/generation.h"

namespace rc::property {

/// Who is asking, by the kernel's word.
struct Credentials {
  pid_t pid;
  uid_t uid;
  gid_t gid;
};

/// Whether `uid` is an application's or an isolated process's, under any Android user.
bool isApplication(uid_t uid);

/// Who may set what by their ids: up to API 20 always, and later while no SELinux policy is loaded.
/// docs/properties.md gives the rules.
SetResult checkAccess(const Setting& setting, const Credentials& peer, Generation generation = {});

/// What a generation asks its policy about, when a client sends `setting`.
Setting asPolicySeesIt(const Setting& setting, Generation generation);

}  // namespace rc::property

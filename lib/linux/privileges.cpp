#include "linux/privileges.h"

#include <grp.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <memory>

namespace rc::os {
namespace {

using language::Id;

struct FreeCapabilities {
  void operator()(cap_t capabilities) const { ::cap_free(capabilities); }
};
using Capabilities = std::unique_ptr<std::remove_pointer_t<cap_t>, FreeCapabilities>;

constexpr cap_value_t kMaskWidth = 64;

bool isIn(uint64_t mask, cap_value_t capability) {
  return capability < kMaskWidth && (mask >> capability & 1) != 0;
}

Expected<void> changeIds(const language::ProcessConfig& process) {
  const auto group = static_cast<gid_t>(process.group);
  const auto user = static_cast<uid_t>(process.user.value_or(Id::Root));
  std::vector<gid_t> extra;
  extra.reserve(process.extraGroups.size());
  for (const Id id : process.extraGroups) extra.push_back(static_cast<gid_t>(id));

  if (::setgid(group) != 0) return failErrno("setgid(", group, ')');
  // An unprivileged container may forbid setgroups, which is no harm to a service that stays root.
  const bool staysAsInit = user == 0 && group == 0 && extra.empty();
  if (::setgroups(extra.size(), extra.data()) != 0 && !staysAsInit)
    return failErrno("setgroups(", join(extra, ", "), ')');
  if (::setuid(user) != 0) return failErrno("setuid(", user, ')');
  return {};
}

/// Needs CAP_SETPCAP, so it comes before the change of user.
Expected<void> limitBoundingSet(uint64_t kept) {
  for (cap_value_t each = 0; each < std::max(::cap_max_bits(), kMaskWidth); ++each) {
    if (each >= ::cap_max_bits()) {
      if (isIn(kept, each)) return fail("this kernel has no capability ", each);
    } else if (!isIn(kept, each) && ::cap_drop_bound(each) != 0) {
      return failErrno("cannot drop capability ", each, " from the bounding set");
    }
  }
  return {};
}

/// Ambient capabilities are the ones that survive the exec of an ordinary program.
Expected<void> passOn(uint64_t kept) {
  const Capabilities wanted(::cap_init());
  for (cap_value_t each = 0; each < kMaskWidth; ++each) {
    if (!isIn(kept, each)) continue;
    ::cap_set_flag(wanted.get(), CAP_PERMITTED, 1, &each, CAP_SET);
    ::cap_set_flag(wanted.get(), CAP_INHERITABLE, 1, &each, CAP_SET);
  }
  if (::cap_set_proc(wanted.get()) != 0) return failErrno("cannot set the capabilities");
  for (cap_value_t each = 0; each < kMaskWidth; ++each) {
    if (isIn(kept, each) && ::cap_set_ambient(each, CAP_SET) != 0)
      return failErrno("cannot make capability ", each, " ambient");
  }
  return {};
}

}  // namespace

Expected<void> dropPrivileges(const language::ProcessConfig& process, Habitat habitat) {
  const bool isRoot = process.user.value_or(Id::Root) == Id::Root;
  // With only one id the process stays root, and exec would give root everything that is bound.
  const auto kept =
      !isRoot && !hasManyIds(habitat) ? process.capabilities.value_or(0) : process.capabilities;
  if (kept) {
    RC_TRY(limitBoundingSet(*kept));
    if (::prctl(PR_SET_KEEPCAPS, 1) != 0) return failErrno("cannot keep the capabilities");
  }
  if (hasManyIds(habitat)) RC_TRY(changeIds(process));
  return kept || !isRoot ? passOn(kept.value_or(0)) : Expected<void>();
}

}  // namespace rc::os

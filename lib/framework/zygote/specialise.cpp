#include "framework/zygote/specialise.h"

#include <grp.h>
#include <sys/capability.h>
#include <sys/prctl.h>

#include <array>

#include "support/files.h"

namespace rc::framework {
namespace {

constexpr auto kSystemServerGroups =
    std::to_array<gid_t>({1001, 1002, 1003, 1004, 1005, 1006, 1007, 1008, 1009, 1010, 1018, 1021,
                          1023, 1024, 1032, 1065, 3001, 3002, 3003, 3006, 3007, 3009, 3010});

constexpr auto kSystemServerCapabilities = std::to_array<cap_value_t>(
    {CAP_BLOCK_SUSPEND, CAP_IPC_LOCK, CAP_KILL, CAP_NET_ADMIN, CAP_NET_BIND_SERVICE,
     CAP_NET_BROADCAST, CAP_NET_RAW, CAP_SYS_MODULE, CAP_SYS_NICE, CAP_SYS_PTRACE, CAP_SYS_TIME,
     CAP_SYS_TTY_CONFIG, CAP_WAKE_ALARM});

/// The kernel's form of a process's capabilities: the low 32 of each set, then the high 32.
struct KernelCapabilities {
  __user_cap_header_struct header{.version = _LINUX_CAPABILITY_VERSION_3};
  std::array<__user_cap_data_struct, 2> halves{};
};

uint64_t effectiveCapabilities() {
  KernelCapabilities own;
  if (::capget(&own.header, own.halves.data()) != 0) return 0;
  return uint64_t{own.halves[1].effective} << 32 | own.halves[0].effective;
}

Expected<void> setCapabilities(const Capabilities& capabilities) {
  KernelCapabilities wanted;
  for (size_t i = 0; i < wanted.halves.size(); ++i) {
    wanted.halves[i].permitted = static_cast<uint32_t>(capabilities.permitted >> (32 * i));
    wanted.halves[i].effective = static_cast<uint32_t>(capabilities.effective >> (32 * i));
  }
  if (::capset(&wanted.header, wanted.halves.data()) != 0) {
    return failErrno("cannot set the capabilities");
  }
  return {};
}

Expected<void> changeIds(const Identity& identity) {
  // A zygote run by an ordinary user can fork for that user, but may not even shed its groups.
  const bool unchanged =
      identity.uid == ::geteuid() && identity.gid == ::getegid() && identity.groups.empty();
  if (unchanged && identity.uid != kRootUid) return {};

  if (::setgroups(identity.groups.size(), identity.groups.data()) != 0) {
    return failErrno("cannot set the groups");
  }
  if (::setresgid(identity.gid, identity.gid, identity.gid) != 0) {
    return failErrno("cannot become gid ", identity.gid);
  }
  if (::prctl(PR_SET_KEEPCAPS, 1) != 0 ||
      ::setresuid(identity.uid, identity.uid, identity.uid) != 0 ||
      ::prctl(PR_SET_KEEPCAPS, 0) != 0) {
    return failErrno("cannot become uid ", identity.uid);
  }
  return {};
}

}  // namespace

Identity systemServerIdentity() {
  uint64_t mask = 0;
  for (const cap_value_t capability : kSystemServerCapabilities) mask |= uint64_t{1} << capability;
  mask &= effectiveCapabilities();
  return {.uid = kSystemUid,
          .gid = kSystemUid,
          .groups = {kSystemServerGroups.begin(), kSystemServerGroups.end()},
          .capabilities = {mask, mask}};
}

void emptyBoundingSet() {
  // It ends at the first number that the kernel does not know, or at once without CAP_SETPCAP.
  for (int capability = 0; ::prctl(PR_CAPBSET_DROP, capability) == 0;) ++capability;
}

bool hasOneIdOnly() {
  const auto map = readFile("/proc/self/uid_map");
  if (!map) return false;
  const auto numbers = fields(*map);
  return numbers.size() == 3 && numbers[2] == "1";
}

Expected<void> specialise(const Identity& identity, Ids ids) {
  // Zygote usually runs at -20. If it runs below the default instead, its children may have to.
  ::setpriority(PRIO_PROCESS, 0, 0);
  for (const auto& [resource, limit] : identity.limits) {
    if (::setrlimit(resource, &limit) != 0) return failErrno("cannot set limit ", resource);
  }
  if (ids == Ids::Change) RC_TRY(changeIds(identity));
  RC_TRY(setCapabilities(identity.capabilities));
  // No exec can now give anything back: not a set-uid program, not the exec of a child with uid 0.
  if (::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0) return failErrno("PR_SET_NO_NEW_PRIVS");
  return {};
}

Expected<void> closeAllBut(int kept) {
  constexpr unsigned kFirst = STDERR_FILENO + 1;
  const auto spared = static_cast<unsigned>(kept);
  if ((spared > kFirst && ::close_range(kFirst, spared - 1, 0) != 0) ||
      ::close_range(std::max(kFirst, spared + 1), ~0U, 0) != 0) {
    return failErrno("cannot close zygote's descriptors");
  }
  return {};
}

}  // namespace rc::framework

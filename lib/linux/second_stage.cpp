#include "linux/second_stage.h"

#include <linux/perf_event.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <cstdlib>

#include "linux/first_stage.h"
#include "selinux/security.h"
#include "storage/mount_table.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::os {
namespace {

constexpr const char* kBootingPath = "/dev/.booting";

/// The kernel refuses a value above its limit. One that lacks the setting is left alone.
Expected<void> raiseSetting(const std::string& path, int least, int most) {
  if (!exists(path)) return {};
  while (most > least && !writeExisting(path, cat(most))) --most;
  return writeExisting(path, cat(most));
}

/// No policy lets init write to a counter, so a refusal shows that the kernel asks the policy.
/// Stock scripts then leave it to the policy who may profile.
bool policyGuardsCounters() {
  if (!selinux::isActive()) return false;
  if (trim(readFile(cat(selinux::kMountPoint, "/enforce")).value_or("")) == "0") return true;
  perf_event_attr attributes{.type = PERF_TYPE_SOFTWARE,
                             .size = sizeof(perf_event_attr),
                             .config = PERF_COUNT_SW_TASK_CLOCK,
                             .disabled = 1,
                             .exclude_kernel = 1};
  const UniqueFd counter(
      static_cast<int>(::syscall(SYS_perf_event_open, &attributes, -1, 0, -1, 0)));
  return counter && ::ioctl(counter.get(), PERF_EVENT_IOC_RESET) != 0 && errno == EACCES;
}

}  // namespace

void markBooting() { ::mknod(kBootingPath, S_IFREG, 0); }
void unmarkBooting() { ::unlink(kBootingPath); }

void tuneKernel(const language::Dialect& dialect, const Warn& warn) {
  // Android's first stage runs at the highest priority, which every service would inherit.
  if (dialect.resetsPriority()) ::setpriority(PRIO_PROCESS, 0, 0);
  if (dialect.hidesKernelAddresses())
    attempt(raiseSetting("/proc/sys/kernel/kptr_restrict", 2, 4), warn);
  if (!dialect.raisesRandomisation()) return;
  attempt(raiseSetting("/proc/sys/vm/mmap_rnd_bits", 16, 33), warn);
  attempt(raiseSetting("/proc/sys/vm/mmap_rnd_compat_bits", 16, 16), warn);
}

void labelFirstStageFiles(const selinux::Labels& labels, const Warn& warn) {
  const auto restore = [&](const char* path, selinux::Walk walk) {
    if (exists(path)) attempt(labels.restore(path, walk), warn);
  };
  for (const char* path :
       {"/dev", "/dev/console", "/dev/kmsg", "/dev/kmsg_debug", "/dev/null", "/dev/ptmx",
        "/dev/socket", "/dev/random", "/dev/urandom", "/dev/device-mapper", "/apex",
        "/bootstrap-apex", "/linkerconfig", "/metadata/ota/rollback-indicator"}) {
    restore(path, {});
  }
  for (const char* path : {"/dev/block", "/dev/dm-user", "/metadata/gsi"})
    restore(path, {.recursive = true, .force = true});
}

void dropFirstStageMounts() {
  for (const char* point : {"/debug_ramdisk", "/second_stage_resources"}) {
    if (storage::isMounted(point)) ::umount(point);
  }
}

std::vector<property::Setting> describeMachine(const language::Dialect& dialect,
                                               const property::Store& properties) {
  const int api = dialect.api;
  std::vector<property::Setting> facts = storage::describeMounts(storage::mountTable(), api);
  const auto add = [&](const char* name, const char* value) {
    if (value && !properties.has(name)) facts.push_back({name, value});
  };
  add("ro.boottime.init", stockFirstStageStart());
  add("ro.boot.avb_version", std::getenv("INIT_AVB_VERSION"));
  if (properties.isTrue("ro.oem_unlock_supported"))
    add("ro.boot.flash.locked",
        properties.get("ro.boot.verifiedbootstate") == "orange" ? "0" : "1");
  if (api >= 29) add("ro.gsid.image_running", exists("/metadata/gsi/dsu/booted") ? "1" : "0");
  if (api >= 30)
    add("gsid.image_installed", exists("/metadata/gsi/dsu/install_status") ? "1" : "0");
  if (dialect.publishesPerfHooks() && policyGuardsCounters()) add("sys.init.perf_lsm_hooks", "1");
  return facts;
}

}  // namespace rc::os

#include "linux/mount_namespaces.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "linux/mounts.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::os {
namespace {

Expected<void> propagate(const std::string& path, unsigned long how) {
  return mountAt(path, "", "none", how);
}

Expected<void> bind(const std::string& source, const std::string& target) {
  return mountAt(target, "", source, MS_BIND | MS_REC);
}

/// Two views of the users' storage, which get its mounts and give it none of their own.
Expected<void> mirrorUserStorage() {
  ::mkdir("/mnt/user", 0755);
  for (const char* view : {"/mnt/installer", "/mnt/androidwritable"}) {
    ::mkdir(view, 0755);
    RC_TRY(bind("/mnt/user", view));
    RC_TRY(propagate(view, MS_SLAVE));
    RC_TRY(propagate(view, MS_SHARED));
  }
  return {};
}

/// Flattened APEXes went in the release of Android 14 that brought /bootstrap-apex.
bool hasUpdatableApexes(const language::Dialect& dialect, const property::Store& properties) {
  constexpr int kLastApiWithFlattenedApexes = 34;
  return dialect.api > kLastApiWithFlattenedApexes || exists("/bootstrap-apex") ||
         properties.isTrue("ro.apex.updatable");
}

Expected<void> enter(const UniqueFd& space) {
  if (::setns(space.get(), CLONE_NEWNS) == 0) return {};
  return failErrno("cannot change the mount namespace");
}

}  // namespace

Expected<MountNamespaces> MountNamespaces::create(const language::Dialect& dialect,
                                                  const property::Store& properties) {
  MountNamespaces spaces;
  if (dialect.api < 29 || !isMountPoint("/apex")) return spaces;
  RC_TRY(propagate("/", MS_SHARED | MS_REC));
  for (const char* path : {"/apex", "/linkerconfig"}) {
    if (isMountPoint(path)) RC_TRY(propagate(path, MS_PRIVATE));
  }
  if (dialect.api >= 30 && isMountPoint("/mnt")) RC_TRY(mirrorUserStorage());
  if (!hasUpdatableApexes(dialect, properties) || exists("/system/bin/recovery")) return spaces;

  RC_TRY(assign(spaces.bootstrap_, openFile("/proc/self/ns/mnt", O_RDONLY)));
  if (::unshare(CLONE_NEWNS) != 0) return failErrno("cannot make a mount namespace");
  RC_TRY(assign(spaces.default_, openFile("/proc/self/ns/mnt", O_RDONLY)));
  RC_TRY(enter(spaces.bootstrap_));
  if (isMountPoint("/bootstrap-apex")) RC_TRY(bind("/bootstrap-apex", "/apex"));
  spaces.api_ = dialect.api;
  return spaces;
}

Expected<void> MountNamespaces::enterDefault() {
  if (default_) RC_TRY(enter(default_));
  inDefault_ = true;
  return exists("/linkerconfig/default") ? bind("/linkerconfig/default", "/linkerconfig")
                                         : Expected<void>();
}

int MountNamespaces::destinationOf(const vm::Launch& launch) const {
  // apexd runs once in each, to fill it.
  if (launch.command.front() == "/system/bin/apexd") return -1;
  // These start early, and read firmware or manifests from the APEXes later.
  const bool isManager = launch.service == "servicemanager" || launch.service == "hwservicemanager";
  const bool wantsDefault = launch.afterApexes || (launch.service == "ueventd" && api_ >= 31) ||
                            (isManager && api_ >= 34);
  if (wantsDefault == inDefault_) return -1;
  return (wantsDefault ? default_ : bootstrap_).get();
}

}  // namespace rc::os

#include "linux/stages.h"

#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/statfs.h>

#include "linux/first_stage.h"
#include "linux/first_stage_mount.h"
#include "linux/process.h"
#include "property/boot_settings.h"
#include "property/generation.h"
#include "property/paths.h"
#include "selinux/labels.h"
#include "selinux/policy.h"
#include "selinux/security.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::os {
namespace {

constexpr const char* kInitPath = "/system/bin/init";

Failure continueIn(const std::string& program, const char* stage, const InitArguments& arguments) {
  std::vector<std::string> command = arguments.words();
  command.insert(command.begin(), {program, stage});
  // Android's first stage leaves word there for the second.
  std::vector<std::string> environment;
  for (char** variable = environ; variable && *variable; ++variable)
    environment.emplace_back(*variable);
  return execute(command, environment);
}

bool isRootInMemory() {
  struct statfs root {};
  return ::statfs("/", &root) == 0 && (root.f_type == RAMFS_MAGIC || root.f_type == TMPFS_MAGIC);
}

/// Up to API 28 Android's policy knows the program as /init.
std::string labelOfInit(const selinux::Labels& labels) {
  const std::string old = labels.lookup("/init", S_IFREG);
  return contains(old, ":init_exec:") ? old : labels.lookup(kInitPath, S_IFREG);
}

/// What was made before there was a policy has no labels, and a cpio archive cannot carry any.
/// This works only while the kernel is permissive, so behind Android's first stage the second
/// labels the few files that its policy provides for.
void labelEarlyFiles(const std::string& self, const language::Dialect& dialect, bool rootInMemory,
                     const Warn& warn) {
  const auto labels = selinux::Labels::ofImage(warn);
  if (rootInMemory) attempt(labels.restore("/", {.recursive = true}), warn);
  if (dialect.executesIntoDomain()) attempt(selinux::relabel(self, labelOfInit(labels)), warn);
  if (stockFirstStageStart()) return;

  if (!dialect.executesIntoDomain()) ::mkdir(property::kSocketDirectory, 0755);
  const std::string plainTmpfs = selinux::contextOf("/dev");
  for (const char* path : {"/dev", "/apex", "/bootstrap-apex", "/linkerconfig"}) {
    if (exists(path)) attempt(labels.restore(path, {.recursive = true}), warn);
  }
  if (property::Generation{dialect.api}.layout() < property::Layout::PrefixedFiles) return;
  // Android's policy lets init give the property areas their labels only if they begin like this.
  const selinux::NewFileContext context(plainTmpfs);
  ::mkdir(property::kAreaDirectory, 0711);
}

/// An image whose policy cannot be loaded must not run without it.
Expected<void> setUpSelinux(const InitArguments& arguments, const language::Dialect& dialect,
                            const property::Store& properties, const Warn& warn) {
  const std::string_view mode = properties.get("ro.boot.selinux");
  if (!dialect.loadsPolicy() || (mode == "disabled" && dialect.canDisableSelinux())) return {};
  const auto policy = selinux::findPolicy();
  if (policy && !*policy) return {};
  if (!selinux::mountFileSystem()) {
    warn("the image's SELinux policy is not loaded, as the kernel runs without security=selinux");
    return {};
  }
  if (selinux::isActive()) return {};
  RC_TRY(policy);
  const auto self = readLink("/proc/self/exe");
  RC_TRY(self);
  const bool rootInMemory = isRootInMemory();
  RC_TRY(selinux::loadPolicy(**policy));
  labelEarlyFiles(*self, dialect, rootInMemory, warn);
  if (dialect.enforcesPolicy()) RC_TRY(selinux::setEnforcing(mode != "permissive"));
  if (!dialect.executesIntoDomain()) return {};
  return continueIn(*self, "second_stage", arguments);
}

}  // namespace

Expected<void> passEarlyStages(const InitArguments& arguments, const language::Dialect& dialect,
                               const Warn& warn) {
  if (arguments.stage == Stage::Second) return {};
  property::Store properties;
  for (const property::Setting& setting : property::readBootSettings(arguments.bootParameters))
    std::ignore = properties.set(setting.name, setting.value);

  if (arguments.stage == Stage::First) {
    const auto switched = mountFirstStage(properties, warn);
    if (!switched) return failFrom(switched.error(), "first stage");
    if (*switched) return continueIn(kInitPath, "selinux_setup", arguments);
  }
  return setUpSelinux(arguments, dialect, properties, warn);
}

}  // namespace rc::os

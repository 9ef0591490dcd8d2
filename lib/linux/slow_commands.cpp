#include "linux/slow_commands.h"

#include <cstdlib>

#include "linux/commands.h"
#include "linux/file_commands.h"
#include "linux/storage_commands.h"
#include "storage/swap.h"
#include "support/files.h"
#include "support/paths.h"
#include "support/subprocess.h"
#include "vm/apex.h"

namespace rc::os {
namespace {

using language::Op;
namespace flag = language::flag;

constexpr const char* kLinkerConfigPrograms[] = {"/apex/com.android.runtime/bin/linkerconfig",
                                                 "/system/bin/linkerconfig"};

struct SlowCommand {
  const vm::Errand& errand;
  Habitat habitat;
  int api;
  const property::Store& properties;
  const selinux::Labels& labels;
  const Warn& warn;
  const language::Arguments& arguments = errand.arguments;
  storage::Context disks{storage::Level::of(api, properties), properties, warn};

  vm::ErrandReport run() const {
    ::clearenv();
    for (const property::Setting& variable : errand.exports)
      ::setenv(variable.name.c_str(), variable.value.c_str(), 1);
    switch (errand.op) {
      case Op::MountAll: return mountAllCommand(arguments, habitat, disks);
      case Op::UmountAll:
      case Op::SwaponAll: return {useFstab()};
      case Op::Installkey:
      case Op::InitUser0:
      case Op::Setusercryptopolicies: return keyCommand(errand.op, arguments, labels, disks);
      case Op::PerformApexConfig:
      case Op::ParseApexConfigs: return {configureApexes()};
      case Op::UpdateLinkerConfig: return {configureLinker()};
      default: return {perform(errand.op, arguments, habitat, labels)};
    }
  }

  Expected<void> useFstab() const {
    const auto fstab = storage::readFstab(arguments.text(1), properties);
    RC_TRY(fstab);
    return errand.op == Op::UmountAll ? storage::unmountAll(*fstab)
                                      : storage::swapOnAll(*fstab, disks.level);
  }

  Expected<void> makeApexData(const std::string& name) const {
    constexpr language::Id kSystem{1000};
    const std::string path = "/data/misc/apexdata/" + name;
    RC_TRY(labels.makeDirectories(path, 0771));
    return changeOwner(path, language::Id::Root, kSystem, habitat);
  }

  Expected<void> configureApexes() const {
    if (!arguments.has(flag::kBootstrap) && exists("/data/misc/apexdata")) {
      for (const auto& apex : entriesOf("/apex")) {
        if (vm::isActiveApex(apex)) attempt(makeApexData(apex.name), warn);
      }
    }
    const auto linked = errand.op == Op::PerformApexConfig ? configureLinker() : Expected<void>();
    // An image that has no linkerconfig needs none.
    return !linked && linked.error().code == ENOENT ? Expected<void>() : linked;
  }

  static Expected<void> configureLinker() {
    for (const char* program : kLinkerConfigPrograms) {
      if (exists(program)) return runOnTerminal({program, "--target", "/linkerconfig"});
    }
    return failWithCode(ENOENT, kLinkerConfigPrograms[0]);
  }
};

bool isSlow(const vm::Errand& errand, Habitat habitat, const selinux::Labels& labels) {
  switch (errand.op) {
    case Op::MountAll:
    case Op::UmountAll:
    case Op::SwaponAll: return !isSandbox(habitat);
    case Op::Restorecon:
    case Op::RestoreconRecursive: return errand.arguments.has(flag::kRecursive) && !labels.empty();
    case Op::Installkey:
    case Op::Setusercryptopolicies:
    case Op::InitUser0:
    case Op::PerformApexConfig:
    case Op::ParseApexConfigs:
    case Op::UpdateLinkerConfig: return true;
    default: return false;
  }
}

}  // namespace

Errands::Work slowPartOf(const vm::Errand& errand, Habitat habitat, int api,
                         const property::Store& properties, const selinux::Labels& labels) {
  if (const auto encryption = encryptionFor(errand, habitat, api, properties)) {
    return [&, encryption, habitat](const Warn&) {
      return makeEncryptedDirectory(errand.arguments, *encryption, habitat, labels);
    };
  }
  if (!isSlow(errand, habitat, labels)) return {};
  return [&, habitat, api](const Warn& warn) {
    return SlowCommand{errand, habitat, api, properties, labels, warn}.run();
  };
}

}  // namespace rc::os

#include "linux/slow_commands.h"

#include <algorithm>
#include <cstdlib>

#include "linux/commands.h"
#include "linux/file_commands.h"
#include "storage/mount_table.h"
#include "storage/mounting.h"
#include "storage/swap.h"
#include "support/files.h"
#include "support/paths.h"
#include "support/subprocess.h"
#include "vm/apex.h"

namespace rc::os {
namespace {

using language::Op;
using Kind = language::Operand::Kind;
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

  vm::ErrandReport run() const {
    ::clearenv();
    for (const property::Setting& variable : errand.exports)
      ::setenv(variable.name.c_str(), variable.value.c_str(), 1);
    switch (errand.op) {
      case Op::MountAll: return mountAll();
      case Op::UmountAll: return {withFstab(storage::unmountAll)};
      case Op::SwaponAll: return {withFstab(storage::swapOnAll)};
      case Op::Installkey: return installKey();
      case Op::InitUser0: return askVold("init_user0");
      case Op::PerformApexConfig:
      case Op::ParseApexConfigs: return {configureApexes()};
      case Op::UpdateLinkerConfig: return {configureLinker()};
      default: return {perform(errand.op, arguments, habitat, labels)};
    }
  }

  Expected<void> withFstab(Expected<void> (*use)(const storage::Fstab&)) const {
    const auto fstab = storage::readFstab(arguments.text(1), properties);
    RC_TRY(fstab);
    return use(*fstab);
  }

  vm::ErrandReport mountAll() const {
    const Instant began = EventLoop::now();
    const bool early = arguments.has(flag::kEarly);
    const bool late = arguments.has(flag::kLate);
    const bool named = arguments.get<size_t>(Kind::Number) > 0;
    const auto fstab = storage::readFstab(named ? arguments.text(1) : "", properties);
    if (!fstab) return {Failure(fstab.error())};
    using storage::Phase;
    const auto mounted = storage::mountAll(*fstab,
                                           early  ? Phase::Early
                                           : late ? Phase::Late
                                                  : Phase::Both,
                                           warn);

    vm::ErrandReport report;
    report.settings.push_back({cat("ro.boottime.init.mount_all.", early  ? "early"
                                                                  : late ? "late"
                                                                         : "default"),
                               cat((EventLoop::now() - began) / std::chrono::milliseconds(1))});
    report.result = mounted.outcome;
    describeMounts(report.settings);
    // The property carries what an early phase found to the late one.
    if (mounted.fileEncryption) report.settings.push_back({"ro.crypto.type", "file"});
    if (mounted.fileEncryption || usesFileEncryption(properties)) {
      report.encryption = vm::DataEncryption::FileBased;
    } else if (mounted.encryptable) {
      report.encryption = vm::DataEncryption::Unencrypted;
    }
    return report;
  }

  void describeMounts(std::vector<property::Setting>& settings) const {
    if (habitat != Habitat::Machine) return;
    const auto mounts = storage::mountTable();
    for (property::Setting& setting : storage::describeMounts(mounts, api)) {
      if (properties.get(setting.name) != setting.value) settings.push_back(std::move(setting));
    }
    const auto data = std::ranges::find(mounts, "/data", &storage::Mount::point);
    if (api >= 35 && data != mounts.end()) settings.push_back({"ro.fstype.data", data->type});
  }

  vm::ErrandReport installKey() const {
    if (!usesFileEncryption(properties)) return {};
    if (auto made = labels.makeDirectories(cat(arguments[1], "/unencrypted"), 0700); !made)
      return {std::move(made)};
    return askVold("enablefilecrypto");
  }

  /// Without its keys, an encrypted device is of no use.
  vm::ErrandReport askVold(const std::string& request) const {
    const auto done = runOnTerminal({"/system/bin/vdc", "--wait", "cryptfs", request});
    if (done) return {};
    vm::ErrandReport report{Failure(done.error())};
    if (usesFileEncryption(properties) && !properties.isTrue("ro.gsid.image_running"))
      report.settings.push_back({"sys.powerctl", "reboot,recovery"});
    return report;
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

bool isSlow(Op op, Habitat habitat, const selinux::Labels& labels) {
  switch (op) {
    case Op::MountAll:
    case Op::UmountAll:
    case Op::SwaponAll: return !isSandbox(habitat);
    case Op::RestoreconRecursive: return !labels.empty();
    case Op::Installkey:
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
  if (!isSlow(errand.op, habitat, labels)) return {};
  return [&, habitat, api](const Warn& warn) {
    return SlowCommand{errand, habitat, api, properties, labels, warn}.run();
  };
}

}  // namespace rc::os

#include "linux/storage_commands.h"

#include <sys/stat.h>

#include <algorithm>

#include "linux/commands.h"
#include "linux/file_commands.h"
#include "storage/file_encryption.h"
#include "storage/mount_all.h"
#include "storage/mount_table.h"
#include "storage/vdc.h"
#include "support/event_loop.h"
#include "support/subprocess.h"

namespace rc::os {
namespace {

using storage::DataState;

bool usesFileEncryption(const property::Store& properties) {
  return properties.get("ro.crypto.type") == "file";
}

/// The data that recovery would wipe is then another system's.
bool isGuestSystem(const property::Store& properties) {
  return properties.isTrue("ro.gsid.image_running");
}

vm::DataEncryption encryptionOf(DataState state) {
  switch (state) {
    case DataState::Unencrypted: return vm::DataEncryption::Unencrypted;
    case DataState::FileEncrypted: return vm::DataEncryption::FileBased;
    case DataState::ToBeEncrypted: return vm::DataEncryption::DiskPending;
    case DataState::Locked: return vm::DataEncryption::DiskLocked;
    default: return vm::DataEncryption::NotOffered;
  }
}

void addMountSettings(const storage::Context& context, std::vector<property::Setting>& settings) {
  const auto mounts = storage::mountTable();
  for (property::Setting& setting : storage::describeMounts(mounts, context.level.api)) {
    if (context.properties.get(setting.name) != setting.value)
      settings.push_back(std::move(setting));
  }
  const auto data = std::ranges::find(mounts, "/data", &storage::Mount::point);
  if (context.level.publishesDataType() && data != mounts.end())
    settings.push_back({"ro.fstype.data", data->type});
}

void askForWipe(const storage::Context& context, vm::ErrandReport& report) {
  report.result =
      fail("a partition is blank and has not been formatted, which is left to recovery");
  if (isGuestSystem(context.properties)) return;
  const std::string options = cat("--wipe_data\n--reason=", context.level.wipeReason());
  if (context.level.asksRecoveryThroughMisc()) {
    report.recoveryOptions = options;
    return;
  }
  ::mkdir("/cache/recovery", 0700);
  if (attempt(writeFile("/cache/recovery/command", options + '\n'), context.warn))
    report.settings.push_back({"sys.powerctl", "reboot,recovery"});
}

storage::DirectoryRule ruleOf(const language::Arguments& arguments, const storage::Level& level) {
  using Need = storage::DirectoryRule::Need;
  const auto gives = [&](std::string_view option) {
    return level.takesPolicyOptions() &&
           (arguments[5].starts_with(option) || arguments[6].starts_with(option));
  };
  storage::DirectoryRule rule;
  if (level.infersPoliciesFromList() && !gives("encryption=")) {
    rule = storage::inferRule(arguments[1], level);
  } else {
    switch (arguments.get<language::Encryption>(language::Operand::Kind::Type)) {
      case language::Encryption::Attempt: rule.need = Need::Attempt; break;
      case language::Encryption::Require: rule.need = Need::Require; break;
      case language::Encryption::DeleteIfNecessary: rule.need = Need::EmptyIfNecessary; break;
      default: break;
    }
  }
  if (level.takesPolicyOptions()) {
    rule.key =
        arguments.has(language::flag::kPerBootKey) ? storage::Key::PerBoot : storage::Key::Device;
  }
  return rule;
}

}  // namespace

vm::ErrandReport mountAllCommand(const language::Arguments& arguments, Habitat habitat,
                                 const storage::Context& context) {
  using storage::Phase;
  const Instant began = EventLoop::now();
  const bool early = arguments.has(language::flag::kEarly);
  const bool late = arguments.has(language::flag::kLate);
  const bool named = arguments.get<size_t>(language::Operand::Kind::Number) > 0;
  auto fstab = storage::readFstab(named ? arguments.text(1) : "", context.properties);
  if (!fstab) return {Failure(fstab.error())};
  const auto mounted = storage::mountAll(std::move(*fstab),
                                         early  ? Phase::Early
                                         : late ? Phase::Late
                                                : Phase::Both,
                                         context);

  vm::ErrandReport report{.result = mounted.outcome, .encryption = encryptionOf(mounted.data)};
  if (context.level.publishesMountTime()) {
    report.settings.push_back({cat("ro.boottime.init.mount_all.", early  ? "early"
                                                                  : late ? "late"
                                                                         : "default"),
                               cat((EventLoop::now() - began) / std::chrono::milliseconds(1))});
  }
  if (habitat == Habitat::Machine) addMountSettings(context, report.settings);
  const bool encrypted = mounted.data == DataState::FileEncrypted;
  if (encrypted && context.level.voldFormats())
    report.settings.push_back({"ro.crypto.type", "file"});

  if (early || !report.result) return report;
  if (encrypted) report.result = storage::addKeyring(context.level);
  if (mounted.data == DataState::ToBeWiped) askForWipe(context, report);
  return report;
}

vm::ErrandReport keyCommand(language::Op op, const language::Arguments& arguments,
                            const selinux::Labels& labels, const storage::Context& context) {
  const bool encrypted = usesFileEncryption(context.properties);
  if (op != language::Op::InitUser0 && !encrypted) return {};
  if (op == language::Op::Setusercryptopolicies) {
    return {runOnTerminal(
        {storage::kVdc, "--wait", "cryptfs", "setusercryptopolicies", arguments.text(1)})};
  }
  if (op == language::Op::Installkey) {
    if (auto made = labels.makeDirectories(cat(arguments[1], "/unencrypted"), 0700); !made)
      return {std::move(made)};
  }
  const char* request = op == language::Op::Installkey ? "enablefilecrypto" : "init_user0";
  vm::ErrandReport report{runOnTerminal({storage::kVdc, "--wait", "cryptfs", request})};
  // Without its keys an encrypted device is of no use, whether or not recovery can be told why.
  if (!report.result && encrypted && context.level.rebootsWithoutKeys() &&
      !isGuestSystem(context.properties)) {
    report.recoveryOptions = cat("--prompt_and_wipe_data\n--reason=", request, "_failed");
    report.settings.push_back({"sys.powerctl", "reboot,recovery"});
  }
  return report;
}

std::optional<FileEncryption> encryptionFor(const vm::Errand& errand, Habitat habitat, int api,
                                            const property::Store& properties) {
  if (errand.op != language::Op::Mkdir || isSandbox(habitat) || !usesFileEncryption(properties) ||
      ruleOf(errand.arguments, {api}).need == storage::DirectoryRule::Need::None)
    return std::nullopt;
  return {{api, static_cast<int>(properties.getInt("ro.product.first_api_level").value_or(0))}};
}

vm::ErrandReport makeEncryptedDirectory(const language::Arguments& arguments,
                                        FileEncryption encryption, Habitat habitat,
                                        const selinux::Labels& labels) {
  if (auto made = perform(language::Op::Mkdir, arguments, habitat, labels); !made)
    return {std::move(made)};
  const storage::Level level{encryption.api};
  vm::ErrandReport report{storage::protectDirectory(arguments.text(1), ruleOf(arguments, level),
                                                    level, encryption.firstApi)};
  if (!report.result && level.asksRecoveryThroughMisc()) {
    report.recoveryOptions =
        cat(level.promptsBeforeWiping() ? "--prompt_and_wipe_data" : "--wipe_data",
            "\n--reason=set_policy_failed:", printable(arguments[1]));
  }
  return report;
}

}  // namespace rc::os

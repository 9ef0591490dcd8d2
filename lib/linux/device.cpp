#include "linux/device.h"

#include <algorithm>

#include "linux/commands.h"
#include "linux/first_stage.h"
#include "linux/flattened_apexes.h"
#include "linux/mounts.h"
#include "linux/old_file_commands.h"
#include "linux/second_stage.h"
#include "linux/slow_commands.h"
#include "property/paths.h"
#include "selinux/security.h"
#include "storage/boot_message.h"
#include "storage/file_encryption.h"
#include "support/paths.h"

namespace rc::os {
namespace {

using language::Op;

Expected<void> changePolicy(Op op, const language::Arguments& arguments) {
  if (op == Op::Setcon) return selinux::setOwnContext(arguments.text(1));
  if (op == Op::Setenforce) return selinux::setEnforcing(parseInt(arguments[1]).value_or(0) != 0);
  const std::string_view value = arguments[2];
  const bool on = value == "1" || value == "true" || value == "on";
  if (!on && value != "0" && value != "false" && value != "off")
    return fail("expected 1, true, on, 0, false or off, not ", quote(value));
  return selinux::setBoolean(arguments.text(1), on);
}

}  // namespace

Device::Device(Habitat habitat, const property::Contexts& contexts, EventLoop& loop,
               vm::Journal& journal, const Log& log)
    : habitat_(habitat),
      warn_([&journal](const std::string& line) { journal.log(vm::LogLevel::Error, line); }),
      triggers_(contexts),
      // Elsewhere the policy is the host's, and knows nothing of this image.
      hasPolicy_(habitat == Habitat::Machine && selinux::isActive()),
      labels_(hasPolicy_ ? selinux::Labels::ofImage(warn_) : selinux::Labels()),
      errands_(loop, log) {
  if (hasPolicy_) decisions_.emplace(contexts);
}

std::vector<property::Setting> Device::begin(const image::Image& image,
                                             const property::Store& properties) {
  properties_ = &properties;
  dialect_ = image.dialect();
  labels_.setApi(dialect_.api);
  if (habitat_ != Habitat::Machine) return {};
  if (stockFirstStageStart()) labelFirstStageFiles(labels_, warn_);
  dropFirstStageMounts();
  tuneKernel(dialect_, warn_);
  storage::startKeySession({dialect_.api});
  std::vector<property::Setting> facts = describeMachine(dialect_, properties);
  if (auto found = dialect_.api >= 26 ? usb_.start() : std::nullopt)
    facts.push_back(std::move(*found));

  attempt(assign(namespaces_, MountNamespaces::create(image.dialect(), properties)), warn_);
  if (dialect_.api >= 30 && dialect_.api <= 32 && !properties.isTrue("ro.apex.updatable") &&
      isMountPoint("/apex"))
    activateFlattenedApexes(dialect_.api, labels_, warn_);
  attempt(labels_.restore(property::kAreaDirectory), warn_);
  if (hasPolicy_) attempt(labels_.makeDirectories(cgroups::kInfoDirectory, 0711), warn_);
  if (dialect_.givesServicesCgroups()) groups_.emplace(image, properties, warn_);
  if (!dialect_.hasUeventd()) nodes_ = std::make_unique<DeviceNodes>(image, properties, warn_);
  return facts;
}

Expected<std::optional<vm::ErrandId>> Device::delegate(const vm::Errand& errand) {
  std::optional<vm::ErrandId> id;
  const bool asVendor = errand.asVendor && hasPolicy_;
  if (asVendor && errand.op == Op::Setprop) {
    RC_TRY(checkVendorSetting({errand.arguments.text(1), errand.arguments.text(2)}));
  } else if (asVendor && errand.op != Op::Wait) {
    RC_TRY(assign(id, errands_.askVendorInit(
                          errand, encryptionFor(errand, habitat_, dialect_.api, *properties_))));
  } else if (const auto work = slowPartOf(errand, habitat_, dialect_.api, *properties_, labels_)) {
    RC_TRY(assign(id, errands_.fork(work)));
  }
  return id;
}

std::optional<vm::ErrandReport> Device::collect(vm::ErrandId id) {
  auto report = errands_.collect(id);
  if (!report || report->recoveryOptions.empty() || habitat_ != Habitat::Machine) return report;
  // Recovery would not know what to do without the message, so the boot then goes on.
  const auto message = storage::BootMessage::forRecovery(report->recoveryOptions);
  const property::Setting reboot{"sys.powerctl", "reboot,recovery"};
  if (attempt(storage::leaveMessage(message, *properties_), warn_) &&
      std::ranges::count(report->settings, reboot) == 0)
    report->settings.push_back(reboot);
  return report;
}

Expected<void> Device::perform(Op op, const language::Arguments& arguments) {
  usb_.suspect();
  switch (op) {
    case Op::Bootchart:
    case Op::BootchartInit:
      if (!arguments.has(language::flag::kOff))
        return bootchart_.start(properties_->get("ro.build.fingerprint"));
      bootchart_.stop();
      return {};
    case Op::EnterDefaultMountNs: errands_.retireVendorInit(); return namespaces_.enterDefault();
    case Op::Setcon:
    case Op::Setenforce:
    case Op::Setsebool: return hasPolicy_ ? changePolicy(op, arguments) : Expected<void>();
    case Op::Device: return nodes_ ? nodes_->addRule(arguments) : Expected<void>();
    default: break;
  }
  if (auto done = performByOldRules(op, arguments, dialect_, habitat_)) return std::move(*done);
  return os::perform(op, arguments, habitat_, labels_);
}

void Device::makeNodes(EventLoop& loop) {
  if (nodes_) attempt(nodes_->start(loop), warn_);
}

void Device::beginShutdown(const vm::Outcome& goal) {
  const auto message =
      storage::BootMessage::forPowerCommand(goal.reason, {dialect_.api}, *properties_);
  if (message && habitat_ == Habitat::Machine)
    attempt(storage::leaveMessage(*message, *properties_), warn_);
}

bool Device::hasAppeared(const std::string& path) {
  usb_.suspect();
  // A flash partition that the kernel does not list will not come, and `mount` says so.
  const auto file = fileOfSource(path);
  return !file || exists(*file);
}

property::SetResult Device::checkPolicy(const property::Setting& setting,
                                        const std::string& context) {
  RC_TRY(property::checkSetting(setting.name, ""));
  selinux::Verdict verdict = decisions_->maySet(context, setting);
  if (!verdict.allowed) {
    return property::refuse(property::isControl(setting.name) ? property::Status::ControlMessage
                                                              : property::Status::PermissionDenied,
                            std::move(verdict.denial));
  }
  if (!verdict.denial.empty()) warn_(verdict.denial);
  return {};
}

Expected<void> Device::checkVendorSetting(const property::Setting& setting) {
  if (!hasPolicy_) return {};
  const auto allowed = checkPolicy(setting, selinux::kVendorInitContext);
  return allowed ? Expected<void>() : fail(allowed.error().reason);
}

Expected<void> Device::checkVendorTrigger(std::string_view property) {
  const bool restricted = hasPolicy_ && dialect_.api >= 29 &&
                          properties_->isTrue("ro.actionable_compatible_property.enabled");
  return restricted ? triggers_.check(property) : Expected<void>();
}

Expected<void> Device::restoreLabels(const std::string& path, std::function<void()> then) {
  RC_TRY(errands_.fork(
      [&](const Warn&) { return vm::ErrandReport{labels_.restore(path, {.recursive = true})}; },
      [this, then = std::move(then)](const vm::ErrandReport& report) {
        attempt(report.result, warn_);
        then();
      }));
  return {};
}

void Device::reaped(pid_t pid) {
  bootchart_.reaped(pid);
  if (groups_) groups_->reaped(pid);
}

}  // namespace rc::os

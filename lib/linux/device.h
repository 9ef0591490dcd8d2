#pragma once

#include "cgroups/service_groups.h"
#include "linux/bootchart.h"
#include "linux/device_nodes.h"
#include "linux/errands.h"
#include "linux/habitat.h"
#include "linux/mount_namespaces.h"
#include "linux/usb_watch.h"
#include "selinux/decisions.h"
#include "selinux/labels.h"
#include "selinux/vendor_triggers.h"
#include "vm/journal.h"

namespace rc::os {

/// What an Android device has beyond plain Linux: a policy, cgroups, two mount namespaces, and
/// commands that need other programs. A container or a sandbox has only the last.
class Device {
 public:
  Device(Habitat habitat, const property::Contexts& contexts, EventLoop& loop, vm::Journal& journal,
         const Log& log);

  /// Sets up what depends on the image's properties, which must stay valid. Returns what there
  /// is to announce.
  std::vector<property::Setting> begin(const image::Image& image,
                                       const property::Store& properties);

  bool hasPolicy() const { return hasPolicy_; }
  const selinux::Labels& labels() const { return labels_; }
  /// Null except on a machine.
  cgroups::ServiceGroups* groups() { return groups_ ? &*groups_ : nullptr; }
  const MountNamespaces& namespaces() const { return namespaces_; }
  UsbWatch& usb() { return usb_; }

  Expected<std::optional<vm::ErrandId>> delegate(const vm::Errand& errand);
  std::optional<vm::ErrandReport> collect(vm::ErrandId id);
  Expected<void> perform(language::Op op, const language::Arguments& arguments);
  void makeNodes(EventLoop& loop);
  bool hasAppeared(const std::string& path);

  /// Tells the bootloader where the reboot is to lead.
  void beginShutdown(const vm::Outcome& goal);

  /// Whether the policy, which must be there, lets a process in `context` make a setting.
  property::SetResult checkPolicy(const property::Setting& setting, const std::string& context);

  Expected<void> checkVendorSetting(const property::Setting& setting);
  Expected<void> checkVendorTrigger(std::string_view property);

  /// Relabels a tree in the background, and then calls `then`.
  Expected<void> restoreLabels(const std::string& path, std::function<void()> then);

  /// To be called for every process that has been reaped.
  void reaped(pid_t pid);

 private:
  Habitat habitat_;
  Warn warn_;
  const property::Store* properties_ = nullptr;

  selinux::VendorTriggers triggers_;
  bool hasPolicy_;
  std::optional<selinux::Decisions> decisions_;
  selinux::Labels labels_;
  std::optional<cgroups::ServiceGroups> groups_;
  MountNamespaces namespaces_;
  Errands errands_;
  Bootchart bootchart_;
  UsbWatch usb_;
  std::unique_ptr<DeviceNodes> nodes_;  ///< Only on a machine, at a level without ueventd.
  language::Dialect dialect_;
};

}  // namespace rc::os

// What the SELinux policy denies to init, and to vendor_init, which runs vendors' commands.

#include "lint/rules/common.h"
#include "lint/shell_script.h"

namespace rc::lint::rules {
namespace {

using Access = image::PlatformFacts::Access;

/// Whether vendor scripts are confined to the properties that the platform opens to them.
/// Where nothing says, that is assumed from the level `assumedFrom` on.
bool confinesProperties(const Project& project, int assumedFrom) {
  const Device& device = project.device();
  const auto stated = device.declared.find("ro.actionable_compatible_property.enabled");
  if (stated != device.declared.end()) return stated->second == "true";
  // The build turns it on for every device that was launched with API 28 or later.
  const auto hasIt = [&](const auto& shipping) {
    return shipping ? *shipping >= 28 : project.api() >= assumedFrom;
  };
  const auto first = device.declared.find("ro.product.first_api_level");
  return first != device.declared.end() ? hasIt(parseInt(first->second))
                                        : hasIt(image::shippingLevel(project.subject().build));
}

/// The label that keeps vendor_init from a property, if that is certain of the files at hand.
std::optional<std::string_view> closedLabel(const Project& project, std::string_view name,
                                            Access wanted) {
  const Device& device = project.device();
  const auto labelIn = [&](const property::Contexts& contexts) {
    return image::typeOfContext(contexts.lookup(name).context);
  };
  const auto isClosed = [&](std::string_view label) {
    return project.platform().vendorAccess(label).value_or(Access::Set) < wanted;
  };
  const std::string_view label = labelIn(device.propertyContexts());
  if (!isClosed(label) || !isClosed(labelIn(device.stockContexts()))) return std::nullopt;
  const bool isGranted = wanted == Access::Set ? device.policy.letsVendorInitSet(label)
                                               : device.policy.letsVendorInitRead(label);
  return isGranted ? std::nullopt : std::optional(label);
}

/// Whether the vendor has a policy that is not all at hand. Such policies often grant more.
bool mayBeOpenedElsewhere(const Project& project) {
  const Device& device = project.device();
  const bool wasBuilt =
      device.hasVendorLabels || device.declared.contains("ro.vendor.build.fingerprint");
  if (project.isImage()) return wasBuilt && !device.hasVendorPolicy;
  const image::BuildRules& build = project.subject().build;
  return !build.hasMakefiles || build.hasOutsidePolicy;
}

bool knowsPropertyLabels(const Project& project) {
  return project.isTree() || project.device().hasPropertyContexts();
}

bool isPartnerProperty(std::string_view name) {
  if (name.starts_with("ro.boot.")) return true;
  std::ignore = consumePrefix(name, "init.svc.") || consumePrefix(name, "ro.") ||
                consumePrefix(name, "persist.");
  return name.starts_with("vendor.") || name.starts_with("odm.");
}

void checkUnexportedTrigger(const Project& project, Reporter& report) {
  const bool hasFixedList = project.api() == 28;
  if (!confinesProperties(project, 30) || (!hasFixedList && !knowsPropertyLabels(project))) return;
  for (const ActionEntry& entry : project.index().actions()) {
    if (!entry.script->isVendors || !project.isInBoot(*entry.script)) continue;
    for (const auto& [name, value, range] : entry.action->conditions) {
      if (isPartnerProperty(name) || !property::isLegalName(name)) continue;
      const auto label = hasFixedList ? std::nullopt : closedLabel(project, name, Access::Read);
      if (hasFixedList ? project.platform().has(Fact::ActionableProperty, name) : !label) continue;
      report(entry.at(range), "vendor scripts may not ", label ? "read " : "trigger on ",
             quote(name), label ? cat(" (", printable(*label), ')') : "",
             ", so init drops the whole action: use a vendor.* property")
          .noteIf(label && mayBeOpenedElsewhere(project));
    }
  }
}

constexpr Rule kUnexportedPropertyTrigger{
    "unexported-property-trigger",
    Severity::Warning,
    "A vendor script triggers on a property that it may not read.",
    "From API 28 init drops the whole action. Names that start with `vendor.`, `odm.`, their "
    "`ro.`, "
    "`persist.` and `init.svc.` forms, or `ro.boot.` are always allowed. The rest depends on the "
    "property's label. Where some of the policy is not at hand, this is a note.",
    R"(--- system/etc/selinux/plat_property_contexts
sys. u:object_r:system_prop:s0
vendor. u:object_r:vendor_default_prop:s0
--- vendor/etc/init/dsp.rc
on property:sys.dsp.up=1
    write /sys/class/dsp/boost 1)",
    R"(--- system/etc/selinux/plat_property_contexts
sys. u:object_r:system_prop:s0
vendor. u:object_r:vendor_default_prop:s0
--- vendor/etc/init/dsp.rc
on property:vendor.dsp.up=1
    write /sys/class/dsp/boost 1)",
    checkUnexportedTrigger};

void checkVendorSets(const Project& project, Reporter& report) {
  if (!confinesProperties(project, project.isImage() ? 28 : 30) || !knowsPropertyLabels(project))
    return;
  for (const Line& line : project.index().lines(Op::Setprop)) {
    if (!line.script->isVendors || !project.isInBoot(*line.script)) continue;
    if (!property::isLegalName(line[1]) || property::isControl(line[1])) continue;
    if (const auto label = closedLabel(project, line[1], Access::Set)) {
      // No policy may grant the default label, and an image shows that the name has no other.
      report(line.at(1), "vendor scripts may not set ", quote(line[1]), " (", printable(*label),
             "), so SELinux denies this: use a vendor.* property, or set it from a system script")
          .noteIf(mayBeOpenedElsewhere(project) &&
                  !(project.isImage() && *label == "default_prop"));
    }
  }
}

constexpr Rule kVendorSetsPlatformProperty{
    "vendor-sets-platform-property",
    Severity::Warning,
    "A vendor script sets a property that it may not set.",
    "From API 28 its commands run as vendor_init, to which the platform opens only some of its "
    "properties. Where some of the policy is not at hand, this is a note.",
    R"(--- system/etc/selinux/plat_property_contexts
sys. u:object_r:system_prop:s0
vendor. u:object_r:vendor_default_prop:s0
--- vendor/etc/init/link.rc
on boot
    setprop link.batch.size 16)",
    R"(--- system/etc/selinux/plat_property_contexts
sys. u:object_r:system_prop:s0
vendor. u:object_r:vendor_default_prop:s0
--- vendor/etc/init/link.rc
on boot
    setprop vendor.link.batch.size 16)",
    checkVendorSets};

void checkCoreData(const Project& project, Reporter& report) {
  const Device& device = project.device();
  if (device.policy.holds("data_between_core_and_vendor_violators", "vendor_init")) return;
  for (const PathUse& use : project.index().paths()) {
    if (!use.line->script->isVendors || use.role > Role::Removes) continue;
    if (!use.path.starts_with("/data/") || use.path.starts_with("/data/$")) continue;
    if (isWithinAny(use.path, {"/data/vendor", "/data/vendor_ce", "/data/vendor_de"})) continue;
    if (!project.isInBoot(*use.line->script)) continue;
    const auto label = device.fileContexts.lookUp(use.path);
    if (label && label->byDevice) continue;
    // Where the platform has made the directory, all that is lost is a change of its mode.
    const bool exists =
        use.role == Role::MakesDirectory && project.platform().has(Fact::Directory, use.path);
    report(use.at(),
           "vendor scripts may change only /data/vendor, so SELinux denies this: move the ",
           "files there, or the command to a system script")
        .noteIf(exists || mayBeOpenedElsewhere(project));
  }
}

constexpr Rule kVendorTouchesCoreData{
    "vendor-touches-core-data",
    Severity::Warning,
    "A vendor script changes the platform's data.",
    "From vendor API 28 its file commands run as vendor_init, which is denied all of /data but "
    "/data/vendor. A path that the device labels itself is left out, and so is a device whose "
    "policy exempts vendor_init. Where some of the policy is not at hand, this is a note.",
    "on post-fs-data\n    mkdir /data/misc/audit 0700 system system",
    "on post-fs-data\n    mkdir /data/vendor/audit 0700 system system",
    checkCoreData};

/// The platform labels the default implementations of its HALs.
bool mayBeStockHal(std::string_view name) {
  return name.starts_with("android.") &&
         (name.ends_with("service") || holdsAny(name, {"_64", "lazy", "example", "default"}));
}

/// Copies of an image often lose their links, or hold the target's content in their place.
bool isLinkOnDevices(std::string_view name) {
  return isShortLivedTool(name) || isOneOf(name, {"app_process", "chattr", "sleep"});
}

/// The type of a program's file, if it is sure to lead to no domain.
std::optional<std::string_view> deadEndType(const Project& project, const std::string& path) {
  const Device& device = project.device();
  const image::InstalledFile* file = device.findFile(path);
  auto label = device.fileContexts.lookUp(path);
  // Before Treble, /vendor is mostly a link to /system/vendor.
  if ((!label || !label->byDevice) && isWithin(path, "/vendor")) {
    const auto nested = device.fileContexts.lookUp("/system" + path);
    if (nested && nested->byDevice && project.api() < 28) label = nested;
  }
  std::string_view type = label ? label->type : "";
  if (project.isTree()) {
    if (!device.hasVendorPolicy || !isWithinAny(path, {"/vendor", "/odm"})) return std::nullopt;
    if (!label && path == "/vendor/bin/sh") type = "vendor_shell_exec";
    if (type.empty() && file && !mayBeStockHal(baseName(path))) type = "vendor_file";
  } else if (file ? file->hostPath.empty()
                  : device.hasFilesIn(cat('/', image::topDirectory(path), "/bin"))) {
    return std::nullopt;  // A link has its target's label, and a missing file is another rule's.
  }
  if (type.ends_with("_file") && isLinkOnDevices(baseName(path))) return std::nullopt;
  if (type.empty() || device.policy.transitionsFromInit(type)) return std::nullopt;
  const bool isGeneric = isOneOf(type, {"system_file", "vendor_file", "shell_exec",
                                        "vendor_shell_exec", "vendor_toolbox_exec"});
  const bool seesAllRules = device.policy.hasTransitions() && device.hasVendorPolicy &&
                            (project.isTree() || device.hasPlatformPolicy);
  return isGeneric || (seesAllRules && device.policy.declares(type)) ? std::optional(type)
                                                                     : std::nullopt;
}

void checkNoDomain(const Project& project, Reporter& report) {
  if (project.api() < 24 || project.isRecovery() || project.device().fileContexts.empty()) return;
  for (const Launch& launch : launchesOf(project)) {
    if (launch.labelAt || !launch.program.starts_with('/') || mayExpand(launch.program)) continue;
    if (!project.isInBoot(*launch.script) || (launch.service && project.discards(*launch.service)))
      continue;
    const std::string path = image::canonicalPath(launch.program);
    const auto type = isWithin(path, "/apex") ? std::nullopt : deadEndType(project, path);
    if (!type) continue;
    report(launch.at, "this program is labelled ", quote(*type), ", which leads to no SELinux ",
           "domain, so init refuses to run it: ",
           type->ends_with("_file") ? "label it in file_contexts, with init_daemon_domain()"
                                    : "add init_daemon_domain(), or name a domain with a seclabel")
        .noteIf(type->ends_with("_file") ? !project.device().findFile(path)
                                         : mayBeOpenedElsewhere(project));
  }
}

constexpr Rule kNoSelinuxDomain{
    "no-selinux-domain",
    Severity::Warning,
    "A program has no SELinux domain to run in.",
    "Without a `seclabel`, its file's label must lead from init to another domain. Otherwise init "
    "refuses to start it, even when SELinux is permissive. A source tree is checked only if it "
    "takes no policy from elsewhere. Where the program is not at hand, this is a note.",
    R"(--- system/etc/selinux/plat_file_contexts
/vendor(/.*)? u:object_r:vendor_file:s0
--- vendor/etc/init/portd.rc
service vendor.portd /vendor/bin/portd
    class core)",
    R"(--- system/etc/selinux/plat_file_contexts
/vendor(/.*)? u:object_r:vendor_file:s0
--- vendor/etc/selinux/vendor_file_contexts
/vendor/bin/portd u:object_r:vendor_portd_exec:s0
--- vendor/etc/init/portd.rc
service vendor.portd /vendor/bin/portd
    class core)",
    checkNoDomain};

void checkSeclabel(const Project& project, Reporter& report) {
  const Device& device = project.device();
  const bool knowsPlatform =
      device.hasPlatformPolicy || project.platform().has(Fact::Domain, "init");
  const bool knowsVendor =
      device.hasVendorPolicy || (device.hasPlatformPolicy && !mayBeOpenedElsewhere(project));
  NearNames near;
  for (const std::string_view type : device.policy.types()) near.add(type);

  for (const Launch& launch : launchesOf(project)) {
    if (!launch.labelAt || (!launch.service && mayExpand(launch.label))) continue;
    const std::string_view effect =
        launch.service ? ", so the service dies at every start" : ", so the command fails";
    const std::string_view domain = image::typeOfContext(launch.label);
    if (domain.empty() || !launch.label.starts_with("u:r:")) {
      report(*launch.labelAt, quote(launch.label), " is not of the form u:r:DOMAIN:s0", effect,
             launch.service ? "" : ": write - for no context");
      continue;
    }
    if (!knowsPlatform || !knowsVendor || !project.isInBoot(*launch.script) || project.isRecovery())
      continue;
    // Only debuggable builds have su.
    if (device.policy.declares(domain) || domain == "su") continue;
    if (!device.hasPlatformPolicy && project.platform().has(Fact::Domain, domain)) continue;
    const auto meant = near.find(domain);
    report(
        *launch.labelAt, "the policy has no domain ", quote(domain), effect,
        meant ? cat("; did you mean ", quote(*meant), '?') : ": declare it, or correct the name");
  }
}

constexpr Rule kUnknownSeclabel{"unknown-seclabel",
                                Severity::Warning,
                                "An SELinux context is malformed, or not in the policy.",
                                "Init's child aborts before it runs the program, and does so again "
                                "at each restart. Domains are "
                                "looked up only where all of the vendor's policy is at hand.",
                                R"(--- vendor/etc/selinux/vendor_sepolicy.cil
(type vendor_fwload)
--- vendor/etc/init/fwload.rc
service vendor.fwload /vendor/bin/fwload
    class core
    seclabel u:r:fwload:s0)",
                                R"(--- vendor/etc/selinux/vendor_sepolicy.cil
(type vendor_fwload)
--- vendor/etc/init/fwload.rc
service vendor.fwload /vendor/bin/fwload
    class core
    seclabel u:r:vendor_fwload:s0)",
                                checkSeclabel};

}  // namespace

std::vector<Rule> selinux() {
  return {kUnexportedPropertyTrigger, kVendorSetsPlatformProperty, kVendorTouchesCoreData,
          kNoSelinuxDomain, kUnknownSeclabel};
}

}  // namespace rc::lint::rules

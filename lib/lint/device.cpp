#include "lint/device.h"

#include <algorithm>

#include "image/paths.h"
#include "image/property_files.h"

namespace rc::lint {
namespace {

using Kind = Subject::Kind;

template <typename Visitor>
Expected<void> readEach(const std::vector<std::string>& paths, Visitor visit) {
  for (const std::string& path : paths) {
    const auto text = image::readText(path);
    if (!text) return Failure(text.error());
    visit(path, *text);
  }
  return {};
}

bool isPlatforms(std::string_view path) { return baseName(path).starts_with("plat_"); }

/// Whether the build takes a tree's .prop file for every product, as it does those of these names.
bool isPartitionFile(std::string_view path) {
  constexpr std::string_view kNames[] = {"build.prop",   "system.prop", "system_ext.prop",
                                         "product.prop", "vendor.prop", "odm.prop"};
  return std::ranges::count(kNames, baseName(path)) > 0;
}

}  // namespace

Expected<Device> Device::of(const Subject& subject, int api) {
  Device device(image::Image::of(subject.root, api).dialect());
  for (const image::InstalledFile& file : subject.inventory.installed) {
    if (file.devicePath.empty()) continue;
    device.files_.emplace(file.devicePath, &file);
    device.filesByName_.emplace(baseName(file.devicePath), &file);
  }
  RC_TRY(device.readIds(subject));
  RC_TRY(device.readProperties(subject));
  RC_TRY(device.readPropertyContexts(subject));
  RC_TRY(device.readPolicy(subject));
  for (const std::string& path : subject.inventory.fstabs) {
    const auto entries = image::readFstab(image::readText(path).value_or(""));
    device.mounts.insert(device.mounts.end(), entries.begin(), entries.end());
  }
  return device;
}

Expected<void> Device::readIds(const Subject& subject) {
  language::Ids& ids = environment.ids;
  const auto& files = subject.inventory.idFiles;
  // Only its makefiles can say that a tree's config.fs is the only one.
  const bool hasAll =
      subject.kind != Kind::Tree || (subject.build.hasMakefiles && !subject.build.hasOutsideIds);
  if (files.empty() || !hasAll) ids.assumePartitionNames();
  // The rules never look at the number behind such a name.
  constexpr language::Id kAnyId{2900};
  for (const std::string& name : subject.config.users) ids.add(name, kAnyId);
  return readEach(files, [&](const std::string& path, std::string_view text) {
    path.ends_with(".fs") ? image::addFsConfig(text, ids) : ids.addFile(text);
  });
}

Expected<void> Device::readProperties(const Subject& subject) {
  const bool hasRoot = subject.root.has("/");
  if (hasRoot) {
    const image::Image image{subject.root, environment};
    properties = image::bootPropertiesOf(image, {});
    const auto setLate = [&](auto name, auto value) { return lateProperties.set(name, value); };
    if (!subject.recovery) image::loadSystemProperties(image, {lateProperties, setLate});
  }
  for (const auto& [name, value] : subject.build.settings) declared.emplace(name, value);

  const auto& files = subject.inventory.propertyFiles;
  for (const std::string& path : files) {
    const auto isNamesake = [&](std::string_view other) {
      return baseName(other) == baseName(path);
    };
    const bool isSure =
        !hasRoot && !subject.recovery && dialect().laterPropertyFilesWin() &&
        isPartitionFile(path) &&
        (subject.kind == Kind::Image || std::ranges::count_if(files, isNamesake) == 1);
    for (const auto& [name, value] : image::readSettings(image::readText(path).value_or(""))) {
      declared.emplace(name, value);
      if (isSure) std::ignore = properties.set(name, value);
    }
  }
  constexpr int kFirstToRequireUsers = 36;
  if (image::shippingLevel(subject.build) >= kFirstToRequireUsers) {
    std::ignore = properties.set("ro.vendor.api_level", "202504");
  }
  return {};
}

Expected<void> Device::readPropertyContexts(const Subject& subject) {
  std::vector<property::ContextsFile> files;
  bool hasPlatformContexts = false;
  RC_TRY(readEach(subject.inventory.propertyContexts, [&](const auto& path, const auto& text) {
    files.push_back({path, text});
    hasPlatformContexts |= isPlatforms(path);
    hasVendorLabels |= !isPlatforms(path);
  }));
  if (files.empty()) return {};
  if (!hasPlatformContexts) files.push_back(platform.propertyContexts());
  // These files have a checker of their own in the build, and a tree's repeat each other.
  std::vector<std::string> problems;
  ownContexts_ = property::Contexts::build(files, false, problems);
  return {};
}

Expected<void> Device::readPolicy(const Subject& subject) {
  RC_TRY(readEach(subject.inventory.fileContexts, [&](const auto& path, const auto& text) {
    fileContexts.add(text, !isPlatforms(path));
    hasVendorLabels |= !isPlatforms(path);
  }));
  return readEach(subject.inventory.policyFiles, [&](const std::string& path, const auto& text) {
    if (path.ends_with(".te")) {
      policy.addSource(text);
      hasVendorPolicy = subject.build.hasMakefiles && !subject.build.hasOutsidePolicy;
    } else if (subject.kind == Kind::Image && !contains(path, "/mapping/")) {
      policy.addCil(text);
      hasPlatformPolicy |= baseName(path) == "plat_sepolicy.cil";
      hasVendorPolicy |=
          baseName(path) == "vendor_sepolicy.cil" || baseName(path) == "nonplat_sepolicy.cil";
    }
  });
}

const image::InstalledFile* Device::findFile(std::string_view canonicalPath) const {
  const auto found = files_.find(canonicalPath);
  return found == files_.end() ? nullptr : found->second;
}

bool Device::hasFilesIn(std::string_view directory) const {
  const std::string prefix = cat(directory, '/');
  const auto first = files_.lower_bound(prefix);
  return first != files_.end() && first->first.starts_with(prefix);
}

const image::InstalledFile* Device::findNamesake(std::string_view canonicalPath) const {
  const auto [begin, end] = filesByName_.equal_range(baseName(canonicalPath));
  const auto other = std::find_if(
      begin, end, [&](const auto& entry) { return entry.second->devicePath != canonicalPath; });
  return other == end ? nullptr : other->second;
}

const property::Contexts& Device::stockContexts() const {
  if (!stockContexts_) {
    std::vector<std::string> problems;
    const property::ContextsFile stock = platform.propertyContexts();
    stockContexts_ = property::Contexts::build({&stock, 1}, false, problems);
  }
  return *stockContexts_;
}

}  // namespace rc::lint

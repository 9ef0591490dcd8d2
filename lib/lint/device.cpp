#include "lint/device.h"

#include <algorithm>
#include <array>
#include <mutex>

#include "image/paths.h"
#include "image/property_files.h"
#include "image/property_misreadings.h"
#include "support/text_file.h"

namespace rc::lint {
namespace {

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
    const std::string_view name = baseName(file.devicePath);
    device.filesByName_.emplace(name, &file);
    if (!file.variants.empty()) device.installedNames_.insert(name);
    if (file.hostPath.empty() && name.ends_with(".rc")) device.blobScripts_ += cat('/', name);
  }
  RC_TRY(device.readIds(subject));
  RC_TRY(device.readProperties(subject));
  RC_TRY(device.readPropertyContexts(subject));
  RC_TRY(device.readPolicy(subject));
  for (const std::string& path : subject.inventory.fstabs) {
    device.fstabs.push_back(std::make_unique<SourceFile>(path, image::readText(path).value_or("")));
    const auto entries = image::readFstab(device.fstabs.back()->text());
    device.mounts.insert(device.mounts.end(), entries.begin(), entries.end());
  }
  std::ranges::sort(device.mounts, {}, &image::FstabEntry::mountPoint);
  return device;
}

Expected<void> Device::readIds(const Subject& subject) {
  language::Ids& ids = environment.ids;
  const auto& files = subject.inventory.idFiles;
  // Only its makefiles can say that a tree's config.fs is the only one.
  const bool hasAll = subject.kind != Subject::Kind::Tree ||
                      (subject.build.hasMakefiles && !subject.build.hasOutsideIds);
  if (files.empty() || !hasAll) ids.assumePartitionNames();
  // The rules never look at the number behind such a name.
  constexpr language::Id kAnyId{2900};
  for (const std::string& name : subject.config.users) ids.add(name, kAnyId);
  return readEach(files, [&](const std::string& path, std::string_view text) {
    path.ends_with(".fs") ? image::addFsConfig(text, ids) : ids.addFile(text);
  });
}

Expected<void> Device::checkPropertyFile(const std::string& hostPath) {
  constexpr int kFirstToRequireUtf8 = 28;
  auto bytes = readVerbatim(hostPath);
  if (!bytes) return Failure(bytes.error());
  auto misreadings = image::findPropertyMisreadings(*bytes);
  if (misreadings.empty()) return {};
  misreadFiles_.push_back(std::make_unique<SourceFile>(hostPath, std::move(*bytes)));
  for (auto& [rule, line, range, message] : misreadings) {
    if (rule == language::rule::kInvalidProperty && dialect().api < kFirstToRequireUtf8) continue;
    misreadProperties.push_back(
        {rule, Severity::Error, misreadFiles_.back().get(), range, range, std::move(message)});
  }
  return {};
}

Expected<void> Device::readProperties(const Subject& subject) {
  const bool hasRoot = subject.root.has("/");
  if (hasRoot) {
    std::map<std::string, std::string> badFiles;
    const auto note = [&](auto path, const auto& message) { badFiles.emplace(path, message); };
    const image::Image image{subject.root, environment};
    properties = image::bootPropertiesOf(image, {}, note);
    const auto setLate = [&](auto name, auto value) { return lateProperties.set(name, value); };
    if (!subject.recovery)
      image::loadSystemProperties(image,
                                  {.current = lateProperties, .set = setLate, .badFile = note});

    for (const auto& [path, message] : badFiles) {
      const size_t before = misreadFiles_.size();
      const auto found = subject.root.find(path, image::Root::LastLink::Keep);
      if (found && found->kind != FileKind::Symlink) RC_TRY(checkPropertyFile(found->hostPath));
      if (misreadFiles_.size() == before) unreadProperties.push_back(message);
    }
  }
  for (const auto& [name, value] : subject.build.settings) declared.emplace(name, value);

  std::map<std::string_view, size_t> namesakes;
  for (const std::string& path : subject.inventory.propertyFiles) ++namesakes[baseName(path)];
  for (const std::string& path : subject.inventory.propertyFiles) {
    const bool isBuiltIn = !hasRoot && !subject.recovery && isPartitionFile(path);
    if (isBuiltIn) RC_TRY(checkPropertyFile(path));
    const bool isSure = isBuiltIn && dialect().laterPropertyFilesWin() &&
                        (subject.kind == Subject::Kind::Image || namesakes[baseName(path)] == 1);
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
    } else if (subject.kind == Subject::Kind::Image && !contains(path, "/mapping/")) {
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

bool Device::hasBlobScriptLike(std::string_view piece) const {
  return !blobScripts_.empty() && !contains(piece, "/") && contains(blobScripts_, piece);
}

bool Device::mountsWithin(std::string_view directory) const {
  const auto isFirstWithin = [&](const std::string& from) {
    const auto first = std::ranges::lower_bound(mounts, from, {}, &image::FstabEntry::mountPoint);
    return first != mounts.end() && image::isWithin(first->mountPoint, directory);
  };
  return isFirstWithin(cat(directory)) || isFirstWithin(cat(directory, '/'));
}

/// They take longer to build than a script takes to check, so all devices of a level share them.
const property::Contexts& Device::stockContexts() const {
  static std::array<std::once_flag, language::kNewestApi + 1> isBuilt;
  static std::array<std::optional<property::Contexts>, language::kNewestApi + 1> byLevel;
  std::optional<property::Contexts>& contexts = byLevel[dialect().api];
  std::call_once(isBuilt[dialect().api], [&] {
    std::vector<std::string> problems;
    const property::ContextsFile stock = platform.propertyContexts();
    contexts = property::Contexts::build({&stock, 1}, false, problems);
  });
  return *contexts;
}

}  // namespace rc::lint

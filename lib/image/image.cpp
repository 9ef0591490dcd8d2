#include "image/image.h"

#include <algorithm>

#include "image/property_files.h"
#include "image/property_misreadings.h"

namespace rc::image {
namespace {

using language::Dialect;

constexpr const char* kLevelFiles[] = {"/system/build.prop", "/prop.default", "/default.prop"};
constexpr const char* kVendorPolicyVersion = "/vendor/etc/selinux/plat_sepolicy_vers.txt";
constexpr const char* kVendorProperties = "/vendor/build.prop";

std::optional<int> levelIn(const Root& root, std::string_view file, std::string_view name) {
  const auto level = parseInt(peekProperty(root, file, name), 1);
  if (!level) return std::nullopt;
  return std::clamp(static_cast<int>(*level), language::kOldestApi, language::kNewestApi);
}

std::optional<int> declaredVendorLevel(const Root& root) {
  if (const auto version = root.read(kVendorPolicyVersion)) {
    if (const auto major = parseInt(split(trim(*version), '.').front(), 1)) return *major;
  }
  return levelIn(root, kVendorProperties, "ro.vendor.build.version.sdk");
}

std::optional<int> declaredLevel(const Root& root) {
  for (const char* file : kLevelFiles) {
    if (const auto level = levelIn(root, file, "ro.build.version.sdk")) return level;
  }
  return std::nullopt;
}

std::vector<std::string> idFiles() {
  std::vector<std::string> files;
  for (const char* name : {"passwd", "group"}) {
    for (const char* partition : {"system", "vendor", "odm", "product", "system_ext"}) {
      files.push_back(cat('/', partition, "/etc/", name));
    }
  }
  return files;
}

}  // namespace

Image Image::of(Root root, std::optional<int> api) {
  const int level = api ? *api : declaredLevel(root).value_or(language::kNewestApi);
  const Dialect dialect{level, std::min(level, declaredVendorLevel(root).value_or(level))};
  return of(std::move(root), dialect);
}

Image Image::of(Root root, const Dialect& dialect) {
  Image image{std::move(root), language::Environment(dialect)};
  for (const std::string& path : idFiles()) {
    if (const auto text = image.root.read(path)) image.environment.ids.addFile(*text);
  }
  return image;
}

std::optional<std::string> doubtAboutLevel(const Root& root) {
  const auto text = root.read(kLevelFiles[0]);
  if (!text || declaredLevel(root)) return std::nullopt;
  const auto misreadings = findPropertyMisreadings(*text);
  if (misreadings.empty() && !contains(*text, "ro.build.version.sdk")) return std::nullopt;
  return cat(kLevelFiles[0], " gives no number for ro.build.version.sdk, so API ",
             language::kNewestApi, " is assumed",
             misreadings.empty()
                 ? ""
                 : cat(" (line ", misreadings[0].line, ": ", misreadings[0].message, ')'));
}

std::vector<std::string> environmentFiles() {
  std::vector<std::string> files = idFiles();
  files.insert(files.end(), std::begin(kLevelFiles), std::end(kLevelFiles));
  files.insert(files.end(), {kVendorPolicyVersion, kVendorProperties});
  return files;
}

std::string_view firstScript(const Dialect& dialect) {
  return dialect.api >= 30 ? "/system/etc/init/hw/init.rc" : "/init.rc";
}

std::span<const std::string_view> scriptDirectories(const Dialect& dialect) {
  static constexpr std::string_view kSystem = "/system/etc/init";
  static constexpr std::string_view kSystemExt = "/system_ext/etc/init";
  static constexpr std::string_view kVendor = "/vendor/etc/init";
  static constexpr std::string_view kOdm = "/odm/etc/init";
  static constexpr std::string_view kProduct = "/product/etc/init";

  static constexpr std::string_view kFrom24[] = {kSystem, kVendor, kOdm};
  static constexpr std::string_view kAt28[] = {kSystem, kProduct, kOdm, kVendor};
  static constexpr std::string_view kAt29[] = {kSystem, kProduct, "/product_services/etc/init",
                                               kOdm, kVendor};
  static constexpr std::string_view kAt30[] = {kSystem, kSystemExt, kProduct, kOdm, kVendor};
  static constexpr std::string_view kFrom31[] = {kSystem, kSystemExt, kVendor, kOdm, kProduct};

  if (dialect.api >= 31) return kFrom31;
  if (dialect.api == 30) return kAt30;
  if (dialect.api == 29) return kAt29;
  if (dialect.api == 28) return kAt28;
  if (dialect.api >= 24) return kFrom24;
  return {};
}

bool hasBootScripts(const Image& image) {
  const auto has = [&](std::string_view path) { return image.root.has(path); };
  return has(firstScript(image.dialect())) ||
         std::ranges::any_of(scriptDirectories(image.dialect()), has);
}

bool isScriptName(std::string_view path) {
  return path.ends_with(".rc") && !contains(path.substr(path.rfind('/') + 1), "ueventd");
}

}  // namespace rc::image

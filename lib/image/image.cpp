#include "image/image.h"

#include <algorithm>

#include "image/level.h"

namespace rc::image {
namespace {

using language::Dialect;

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
  const int level = api ? *api : findLevel(root).value_or(language::kNewestApi);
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

std::vector<std::string> environmentFiles() {
  std::vector<std::string> files = idFiles();
  files.insert(files.end(), levelFiles().begin(), levelFiles().end());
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

#include "sim/tree_image.h"

#include <algorithm>
#include <map>

#include "image/data_files.h"
#include "image/device_tree.h"
#include "image/image.h"
#include "image/paths.h"
#include "sim/stand_in.h"
#include "support/text_file.h"

namespace rc::sim {
namespace {

using Files = std::map<std::string, std::string>;

bool isScript(std::string_view path) {
  return image::isScriptName(path) || contains(path, "/etc/init/");
}

/// Without makefiles, a script that nothing else places goes where its name suggests.
std::string guessPath(const image::InstalledFile& file, int api) {
  if (!file.devicePath.empty()) return file.devicePath;
  const std::string_view name = baseName(file.hostPath);
  if (!image::isScriptName(name) || name == "init.rc") return {};
  const bool isImported = name.starts_with("init.");
  return cat(!isImported ? "/vendor/etc/init/" : api >= 26 ? "/vendor/etc/init/hw/" : "/", name);
}

/// Where several products install different files at one path, the first product's.
Expected<Files> installedFiles(const image::DeviceTree& tree, int api) {
  Files files;
  for (const image::InstalledFile& file : tree.inventory.installed) {
    if (file.recovery || file.hostPath.empty() ||
        (tree.rules.hasMakefiles && file.variants.empty()))
      continue;
    const std::string path = guessPath(file, api);
    const bool isWanted = isScript(path) || baseName(path).starts_with("fstab.");
    if (isWanted && !files.contains(path)) RC_TRY(assign(files[path], readVerbatim(file.hostPath)));
  }
  return files;
}

Expected<std::string> propertiesOf(const image::DeviceTree& tree, int api) {
  constexpr std::string_view kPartitionFiles[] = {"system.prop", "system_ext.prop", "product.prop",
                                                  "vendor.prop", "odm.prop"};
  std::vector<property::Setting> settings = tree.rules.settings;
  for (const std::string& path : tree.inventory.propertyFiles) {
    if (std::ranges::count(kPartitionFiles, baseName(path)) == 0) continue;
    const auto text = image::readText(path);
    if (!text) return Failure(text.error());
    for (auto& setting : image::readSettings(*text)) settings.push_back(std::move(setting));
  }
  std::string text;
  for (const auto& [name, value] : settings) {
    if (!contains(value, "$") && property::checkSetting(name, value))
      text += cat(name, '=', value, '\n');
  }
  return cat(text, "ro.build.version.sdk=", api, '\n');
}

/// A vendor's users may be declared outside the tree, and no simulation looks at their numbers.
std::string usersOf(const Mentions& mentions) {
  std::string text;
  for (const std::string& name : mentions.vendorNames)
    text += cat(name, "::2900:2900::/:/bin/sh\n");
  return text;
}

}  // namespace

Expected<TreeImage> layOutTree(const std::string& folder, std::optional<int> api,
                               const TemporaryFolder& into) {
  const auto tree = image::DeviceTree::read({folder});
  if (!tree) return Failure(tree.error());
  const int level = api.value_or(tree->levels.least);
  Files files;
  RC_TRY(assign(files, installedFiles(*tree, level)));
  if (std::ranges::none_of(files, isScript, &Files::value_type::first))
    return fail("there is no init script in ", quote(folder),
                ": it is not an image, and as a device tree it installs no init script");

  Mentions mentions;
  for (const auto& [path, text] : files) mentions.add(text);

  const std::string first(image::firstScript({level}));
  const bool standsIn = files.emplace(first, standInScript(level, mentions)).second;
  files.emplace("/vendor/etc/passwd", usersOf(mentions));
  RC_TRY(assign(files["/system/build.prop"], propertiesOf(*tree, level)));
  if (!language::Dialect{level}.laterPropertyFilesWin())
    files.emplace("/default.prop", files["/system/build.prop"]);
  for (const auto& [path, text] : files) RC_TRY(into.write(path, text));

  return TreeImage{
      level, cat("this device tree is for API ", level, api ? "" : cat(" (", tree->levels.why, ')'),
                 tree->rules.hasMakefiles ? "" : ", with its scripts placed by their names",
                 standsIn ? cat(", with a stand-in for the platform as ", first) : "")};
}

}  // namespace rc::sim

#include "image/device_tree.h"

#include <fnmatch.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <algorithm>
#include <set>

#include "image/data_files.h"
#include "image/paths.h"
#include "support/text_file.h"

namespace rc::image {
namespace {

using File = TreeFiles::File;

/// The rest of `path` from the directories `marker` on, if it passes through them.
std::optional<std::string> fromMarker(std::string_view path, std::string_view marker) {
  const std::string whole = cat('/', path);
  const size_t at = whole.find(marker);
  return at == std::string::npos ? std::nullopt : std::optional(whole.substr(at));
}

/// The build copies recovery/root/ without being asked to.
std::optional<InstalledFile> placeInRecovery(const File& file) {
  constexpr std::string_view kMarker = "/recovery/root/";
  const auto path = fromMarker(file.relative(), kMarker);
  if (!path) return std::nullopt;
  const std::string_view owner =
      file.relative().substr(0, file.relative().size() + 1 - path->size());
  return InstalledFile{canonicalPath(path->substr(kMarker.size())),
                       file.hostPath,
                       {{{"recovery", std::string(owner)}}},
                       true};
}

/// A script that no rule installs: only its path can tell where it would go.
InstalledFile placeByName(const File& file) {
  InstalledFile guess{"", file.hostPath, {}, contains(file.relative(), "recovery")};
  for (const char* marker : {"/vendor/etc/init/", "/odm/etc/init/", "/system/etc/init/"}) {
    if (const auto path = fromMarker(file.relative(), marker)) guess.devicePath = *path;
  }
  return guess;
}

/// Without makefiles, an import is the best evidence of where a script goes.
void placeByImports(std::vector<InstalledFile>& files) {
  StringMap<std::vector<InstalledFile*>> byName;
  for (InstalledFile& file : files) {
    if (file.hostPath.ends_with(".rc")) byName[cat(baseName(file.hostPath))].push_back(&file);
  }
  for (InstalledFile& importer : files) {
    if (!importer.hostPath.ends_with(".rc")) continue;
    const std::string text = readVerbatim(importer.hostPath).value_or("");
    for (const std::string_view line : contentLines(text)) {
      const auto words = fields(line);
      if (words.size() != 2 || words[0] != "import" || contains(words[1], "$")) continue;
      const auto found = byName.find(baseName(words[1]));
      if (found == byName.end() || found->second.size() != 1) continue;
      InstalledFile& imported = *found->second.front();
      if (imported.recovery != importer.recovery || !imported.devicePath.empty()) continue;
      imported.devicePath = canonicalPath(words[1]);
      imported.variants = {{}};
      const std::string_view directory = parentOf(imported.devicePath);
      const bool isDevices = directory.empty() || directory == "/vendor/etc/init/hw";
      if (importer.devicePath.empty() && isDevices && baseName(importer.hostPath) != "init.rc") {
        importer.devicePath = cat(directory, '/', baseName(importer.hostPath));
        importer.variants = {{}};
      }
    }
  }
}

std::optional<InstalledFile> placeByMapping(const File& file,
                                            const std::vector<DeviceTree::Mapping>& mappings) {
  if (mappings.empty()) return std::nullopt;
  const std::string path = absolutePath(file.hostPath);
  for (const auto& [source, destination] : mappings) {
    if (!matchesPattern(path, source)) continue;
    const std::string full = cat(destination, destination.ends_with('/') ? baseName(path) : "");
    std::string_view place = full;
    const bool recovery = consumePrefix(place, "recovery:");
    return InstalledFile{canonicalPath(place), file.hostPath, {{}}, recovery};
  }
  return std::nullopt;
}

}  // namespace

Expected<DeviceTree> DeviceTree::read(const std::vector<std::string>& folders,
                                      const std::vector<Mapping>& mappings) {
  auto files = TreeFiles::list(folders);
  if (!files) return Failure(files.error());
  auto rules = BuildRules::read(*files);
  if (!rules) return Failure(rules.error());

  DeviceTree tree{{.installed = std::move(rules->installed)}, std::move(*rules)};
  std::vector<InstalledFile>& installed = tree.inventory.installed;
  std::set<std::string> placed;
  for (const InstalledFile& file : installed) placed.insert(file.hostPath);

  for (const File& file : files->all()) {
    tree.inventory.classify(file.hostPath);
    const std::string_view name = baseName(file.hostPath);
    if (auto mapped = placeByMapping(file, mappings)) {
      std::erase_if(installed, [&](const auto& other) { return other.hostPath == file.hostPath; });
      installed.push_back(std::move(*mapped));
    } else if (name.starts_with("proprietary-") && name.ends_with(".txt")) {
      const auto text = readText(file.hostPath);
      if (!text) return Failure(text.error());
      for (std::string& blob : readBlobList(*text)) installed.push_back({std::move(blob)});
    } else if (placed.contains(file.hostPath)) {
      continue;
    } else if (auto copied = placeInRecovery(file)) {
      installed.push_back(std::move(*copied));
    } else if (name.ends_with(".rc")) {
      installed.push_back(placeByName(file));
    }
  }
  if (!tree.rules.hasMakefiles) placeByImports(installed);
  tree.levels = inferLevels(folders.front(), *files, tree.rules, tree.inventory);
  return tree;
}

bool DeviceTree::buildsOn(const std::string& folder) const {
  const std::string path = absolutePath(folder);
  return std::ranges::any_of(rules.outsideIncludes, [&](const std::string& include) {
    // A clone of device/acme/common is often called android_device_acme_common.
    std::string flat(parentOf(include));
    std::ranges::replace(flat, '/', '_');
    const bool named = path.ends_with(flat) || baseName(path) == baseName(parentOf(include));
    return named && llvm::sys::fs::exists(cat(path, '/', baseName(include)));
  });
}

bool matchesPattern(std::string_view path, const std::string& pattern) {
  return ::fnmatch(pattern.c_str(), std::string(path).c_str(), FNM_LEADING_DIR) == 0;
}

std::string absolutePath(std::string_view path) {
  llvm::SmallString<256> result(path);
  std::ignore = llvm::sys::fs::make_absolute(result);
  llvm::sys::path::remove_dots(result, true);
  return std::string(result);
}

}  // namespace rc::image

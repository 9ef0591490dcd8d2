#include "sim/hardware.h"

#include <algorithm>
#include <map>

#include "image/property_files.h"

namespace rc::sim {
namespace {

/// The path of each init.NAME.rc, by NAME.
using Scripts = std::map<std::string, std::string, std::less<>>;

void addScripts(const image::Root& root, std::string_view directory, Scripts& scripts) {
  for (const DirectoryEntry& entry : root.list(directory).value_or(std::vector<DirectoryEntry>())) {
    std::string_view name = entry.name;
    if (!consumePrefix(name, "init.") || !name.ends_with(".rc")) continue;
    name.remove_suffix(3);
    if (!contains(name, ".")) scripts.emplace(name, cat(directory, entry.name));
  }
}

bool hasFstab(const image::Root& root, std::string_view name) {
  return root.has(cat("/vendor/etc/fstab.", name)) || root.has(cat("/fstab.", name));
}

/// A script that is imported by its name, or for ro.zygote, is not the hardware's own.
void dropImported(const image::Image& image, Scripts& scripts) {
  std::string texts = image.root.read(image::firstScript(image.dialect())).value_or("");
  const bool isAskedFor = contains(texts, "${ro.hardware}") || !image.dialect().expandsImports();
  for (const auto& [name, path] : scripts) texts += '\n' + image.root.read(path).value_or("");
  for (const std::string_view line : split(texts, '\n')) {
    const auto words = fields(line);
    if (words.size() != 2 || words[0] != "import" || !words[1].ends_with(".rc")) continue;
    const std::string_view stem = words[1].substr(0, words[1].size() - 3);
    const size_t name = stem.rfind('.') + 1;
    if (stem.substr(0, name).ends_with("init.")) scripts.erase(std::string(stem.substr(name)));
  }
  std::erase_if(scripts, [&](const auto& script) {
    return !isAskedFor || script.first.starts_with("zygote");
  });
}

}  // namespace

HardwareGuess guessHardware(const image::Image& image, std::span<const property::Setting> given) {
  const auto isHardware = [](const property::Setting& setting) {
    return setting.name == "ro.hardware" || setting.name == "ro.boot.hardware";
  };
  Scripts imported;
  addScripts(image.root, "/vendor/etc/init/hw/", imported);
  addScripts(image.root, "/", imported);
  if (std::ranges::any_of(given, isHardware) || imported.contains("unknown")) return {};
  Scripts all = imported;
  addScripts(image.root, "/vendor/etc/init/", all);

  property::Store properties = image::bootPropertiesOf(image, given);
  image::loadSystemProperties(image, {properties, [&](auto name, auto value) {
                                        std::ignore = properties.set(name, value);
                                      }});
  if (properties.get("ro.hardware") != "unknown") return {};
  for (const char* hint : {"ro.product.board", "ro.board.platform", "ro.product.device"}) {
    if (const auto script = all.find(properties.get(hint)); script != all.end())
      return {script->first, cat(hint, " says so, and ", printable(script->second), " exists")};
  }

  Scripts mounting = all;
  std::erase_if(mounting, [&](const auto& script) { return !hasFstab(image.root, script.first); });
  if (mounting.size() == 1)
    return {mounting.begin()->first, "no other name has both a script and an fstab"};
  dropImported(image, imported);
  if (imported.size() == 1)
    return {imported.begin()->first,
            cat("nothing else would import ", printable(imported.begin()->second))};

  HardwareGuess guess;
  for (const auto& [name, path] : mounting.empty() ? imported : mounting)
    guess.candidates.push_back(name);
  return guess;
}

}  // namespace rc::sim

#include "property/boot_settings.h"

#include <algorithm>
#include <set>

#include "support/files.h"

namespace rc::property {
namespace {

using Settings = std::vector<Setting>;

constexpr std::string_view kBootPrefix = "androidboot.";

Setting splitAtEquals(std::string_view text) {
  const size_t equals = text.find('=');
  if (equals == std::string_view::npos) return {std::string(text), ""};
  return {std::string(text.substr(0, equals)), std::string(text.substr(equals + 1))};
}

/// The kernel shows the list a,b as "a", "b".
std::string unquoteList(std::string_view text) {
  constexpr std::string_view kSeparator = R"(", ")";
  consumePrefix(text, "\"");
  if (text.ends_with('"')) text.remove_suffix(1);
  std::string list;
  for (size_t end = 0; (end = text.find(kSeparator)) != std::string_view::npos;) {
    list += cat(text.substr(0, end), ',');
    text.remove_prefix(end + kSeparator.size());
  }
  return cat(list, text);
}

std::string contentOf(const std::string& path) { return readFile(path).value_or(""); }

/// Strings in the device tree end in a NUL, and a reader of the property would stop there too.
std::string firstString(const std::string& path) {
  const std::string bytes = contentOf(path);
  return bytes.substr(0, bytes.find('\0'));
}

std::string deviceTreeDirectory(const Settings& bootconfig, const Settings& commandLine,
                                const std::string& procDirectory) {
  const std::string key = cat(kBootPrefix, "android_dt_dir");
  for (const Settings* source : {&bootconfig, &commandLine}) {
    const auto found = std::ranges::find(*source, key, &Setting::name);
    if (found == source->end()) continue;
    if (!found->value.empty()) return found->value;
    break;
  }
  return procDirectory + "/device-tree/firmware/android";
}

Settings readDeviceTree(const std::string& directory) {
  if (firstString(directory + "/compatible") != "android,firmware") return {};
  const auto entries = listDirectory(directory);
  if (!entries) return {};
  Settings settings;
  for (const auto& [name, kind] : *entries) {
    if (kind != FileKind::Regular || name == "compatible" || name == "name") continue;
    std::string value = firstString(cat(directory, '/', name));
    std::ranges::replace(value, ',', '.');
    settings.push_back({cat(kBootPrefix, name), std::move(value)});
  }
  return settings;
}

}  // namespace

Settings parseKernelCommandLine(std::string_view text) {
  Settings settings;
  std::string word;
  const auto endWord = [&] {
    if (!word.empty()) settings.push_back(splitAtEquals(std::exchange(word, "")));
  };
  bool quoted = false;
  for (const char c : trim(text)) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == ' ' && !quoted) {
      endWord();
    } else {
      word += c;
    }
  }
  endWord();
  return settings;
}

Settings parseBootconfig(std::string_view text) {
  Settings settings;
  for (const std::string_view line : split(text, '\n')) {
    const Setting raw = splitAtEquals(line);
    Setting setting{std::string(trim(raw.name)), std::string(trim(raw.value))};
    if (setting.name.empty()) continue;
    // A device's name may hold a comma, so the readers of these split at the spaces.
    if (setting.name == "androidboot.boot_device" || setting.name == "androidboot.boot_devices") {
      std::erase(setting.value, '"');
    } else {
      setting.value = unquoteList(setting.value);
    }
    settings.push_back(std::move(setting));
  }
  return settings;
}

Settings readBootSettings(std::span<const std::string> arguments, const std::string& procDirectory,
                          int apiLevel) {
  Settings given;
  for (const std::string& argument : arguments) given.push_back(splitAtEquals(argument));
  const Settings bootconfig = parseBootconfig(contentOf(procDirectory + "/bootconfig"));
  const Settings commandLine = parseKernelCommandLine(contentOf(procDirectory + "/cmdline"));
  const Settings tree = readDeviceTree(deviceTreeDirectory(bootconfig, commandLine, procDirectory));

  Settings settings;
  std::set<std::string> taken;
  const auto take = [&](const Settings& source) {
    for (const Setting& each : source) {
      std::string_view key = each.name;
      if (!consumePrefix(key, kBootPrefix)) continue;
      std::string name = cat("ro.boot.", key);
      if (taken.contains(name)) continue;
      if (checkSetting(name, each.value)) taken.insert(name);
      settings.push_back({std::move(name), each.value});
    }
  };
  take(given);
  take(tree);
  take(apiLevel >= kBootconfigFirstApi ? bootconfig : commandLine);
  take(apiLevel >= kBootconfigFirstApi ? commandLine : bootconfig);
  return settings;
}

}  // namespace rc::property

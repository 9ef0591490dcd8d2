#include "image/tree_level.h"

#include <algorithm>

#include "image/data_files.h"
#include "image/image.h"
#include "image/paths.h"
#include "language/keywords.h"
#include "support/text_file.h"

namespace rc::image {
namespace {

using language::kNewestApi;
using language::kOldestApi;

/// The oldest level that is assumed of a tree that shows itself only to be old.
constexpr int kKitKat = 19;
constexpr int kLastWithoutVendorScripts = 27;

int levelOfRelease(int major, int minor) {
  constexpr int kFromFive[] = {21, 23, 24, 26, 28, 29, 30, 31, 33, 34, 35, 36};
  if (major < 4) return 10;
  if (major == 4) return std::min(15 + minor, kKitKat);
  const int first = kFromFive[std::min<size_t>(major - 5, std::size(kFromFive) - 1)];
  const bool hasSecond = major == 5 || major == 7 || major == 8 || major == 12;
  return first + (hasSecond && minor > 0 ? 1 : 0);
}

/// From 2024 a vendor's level is a date, such as 202404.
int levelOfNumber(int64_t number) {
  return static_cast<int>(std::clamp<int64_t>(number > 2000'00 ? number / 100 - 2024 + 35 : number,
                                              kOldestApi, kNewestApi));
}

std::optional<Levels> declaredLevel(const std::string& folder, const Inventory& inventory) {
  for (const std::string& path : inventory.propertyFiles) {
    for (const auto& [name, value] : readSettings(readText(path).value_or(""))) {
      const auto level = name == "ro.build.version.sdk" ? parseInt(value, 1) : std::nullopt;
      if (level) return Levels::exactly(levelOfNumber(*level), cat(name, " in ", printable(path)));
    }
  }
  const std::string head = readText(folder + "/.git/HEAD").value_or("");
  std::string_view branch = trim(head);
  if (!consumePrefix(branch, "ref: refs/heads/")) return std::nullopt;
  const auto level = levelOfBranch(branch);
  if (!level) return std::nullopt;
  return Levels::exactly(*level, cat("the branch ", quote(branch)));
}

/// Removes the digits with which `text` starts, unless there are none or more than `most`.
std::optional<int> consumeNumber(std::string_view& text, size_t most) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  const auto number = digits.size() <= most ? parseInt(digits) : std::nullopt;
  if (!number) return std::nullopt;
  text.remove_prefix(digits.size());
  return static_cast<int>(*number);
}

/// Of <manifest type="device" target-level="N">.
std::optional<int> targetLevelIn(std::string_view xml) {
  constexpr std::string_view kLevel = "target-level=\"";
  for (std::string_view tag : split(xml, '>')) {
    tag.remove_prefix(std::min(tag.find("<manifest"), tag.size()));
    if (!contains(tag, "type=\"device\"") || !contains(tag, kLevel)) continue;
    tag.remove_prefix(tag.find(kLevel) + kLevel.size());
    if (const auto level = consumeNumber(tag, 9); level && tag.starts_with('"')) return level;
  }
  return std::nullopt;
}

/// Gathers signs that a tree needs at least some level.
class Floor {
 public:
  void raise(int level, std::string why) {
    if (level > levels_.least) levels_ = {level, kNewestApi, std::move(why)};
  }

  void readManifest(const std::string& path) {
    constexpr int kLevels[] = {26, 26, 27, 28, 29, 30, 31, 33, 34};
    const auto target = targetLevelIn(readText(path).value_or(""));
    if (!target) return;
    raise(*target < std::ssize(kLevels) ? kLevels[*target] : levelOfNumber(*target),
          cat("target-level in ", printable(path)));
  }

  void readScript(const std::string& path) {
    const std::string text = readVerbatim(path).value_or("");
    const auto sign = [&](int level, std::string_view what) {
      if (level > levels_.least) raise(level, cat(what, " in ", printable(path)));
    };
    for (const std::string_view line : contentLines(text)) {
      const auto words = fields(line);
      if (const auto* keyword = language::findKeyword(words[0])) {
        sign(keyword->firstApi(), quote(keyword->name));
      }
      if (contains(line, " /vendor/etc/init/hw/") || contains(line, " /vendor/bin/hw/")) {
        sign(26, "the paths");
      }
      if (contains(line, " /system/etc/init/hw/")) sign(30, "the paths");
      if (words[0] != "service" || words.size() < 3) continue;
      if (words[1].starts_with("vendor.")) sign(28, "the service names");
      ++(words[2].starts_with("/system/bin/") ? systemServices_ : otherServices_);
    }
  }

  Levels levels() const {
    if (levels_.least > kLastWithoutVendorScripts - 2) return levels_;
    if (systemServices_ <= otherServices_ + 2 && !installsInRamdisk) {
      return Levels::exactly(kNewestApi, "nothing shows the level");
    }
    return {std::max(levels_.least, kKitKat), kLastWithoutVendorScripts,
            "it is laid out as before Treble"};
  }

  bool installsInRamdisk = false;

 private:
  Levels levels_{0};
  size_t systemServices_ = 0;
  size_t otherServices_ = 0;
};

}  // namespace

std::optional<int> levelOfBranch(std::string_view branch) {
  std::string_view rest = baseName(branch);
  const auto takes = [&](std::initializer_list<std::string_view> families) {
    return std::ranges::any_of(families, [&](auto family) { return consumePrefix(rest, family); });
  };
  const bool isLineage = takes({"lineage", "cm"});
  if (!isLineage && !takes({"android", "aosp", "twrp", "redroid"})) return std::nullopt;
  consumePrefix(rest, "-");
  const auto release = consumeNumber(rest, 2);
  if (!release) return std::nullopt;
  const int major = *release;
  const int point = consumePrefix(rest, ".") ? consumeNumber(rest, 1).value_or(0) : 0;
  if (!isLineage) return levelOfRelease(major, point);
  if (major >= 12) return levelOfRelease(major - 7, point);
  return major == 11 ? kKitKat : major == 10 ? 16 + point : major == 9 ? 15 : 10;
}

std::optional<int> shippingLevel(const BuildRules& rules) {
  std::optional<int> oldest;
  const auto [begin, end] = rules.levels.equal_range("PRODUCT_SHIPPING_API_LEVEL");
  for (auto entry = begin; entry != end; ++entry) {
    if (const auto number = parseInt(entry->second.text, 1)) {
      oldest = std::min(oldest.value_or(kNewestApi), levelOfNumber(*number));
    }
  }
  return oldest;
}

Levels inferLevels(const std::string& folder, const TreeFiles& files, const BuildRules& rules,
                   const Inventory& inventory) {
  if (auto declared = declaredLevel(folder, inventory)) return *declared;

  Floor floor;
  for (const auto& [variable, value] : rules.levels) {
    if (const auto number = parseInt(value.text, 1)) {
      floor.raise(levelOfNumber(*number), cat(variable, " in ", printable(value.makefile)));
    }
  }
  for (const TreeFiles::File& file : files.all()) {
    const std::string_view name = baseName(file.hostPath);
    if (name.starts_with("manifest") && name.ends_with(".xml")) floor.readManifest(file.hostPath);
  }
  for (const InstalledFile& file : inventory.installed) {
    if (!isScriptName(file.hostPath)) continue;
    floor.readScript(file.hostPath);
    if (contains(file.devicePath, "/etc/init/hw/")) floor.raise(26, "scripts in etc/init/hw");
    floor.installsInRamdisk |= !file.recovery && file.devicePath.starts_with("/init.");
  }
  return floor.levels();
}

}  // namespace rc::image

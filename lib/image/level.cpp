#include "image/level.h"

#include <algorithm>
#include <array>

#include "image/property_files.h"
#include "image/property_misreadings.h"

namespace rc::image {
namespace {

constexpr std::string_view kSystemProperties = "/system/build.prop";
constexpr std::string_view kRecoveryProperties = "/prop.default";
constexpr std::string_view kRamdiskProperties = "/default.prop";
constexpr std::string_view kVendorPolicyVersion = "/vendor/etc/selinux/plat_sepolicy_vers.txt";
constexpr std::string_view kVendorProperties = "/vendor/build.prop";

/// What a release added to the stock init.rc. Vendors drop some lines and borrow others from later
/// releases, so two of the signs make a match, and one does not.
struct Generation {
  LevelRange levels;
  std::array<std::string_view, 5> signs;
};
constexpr int kSignsOfMatch = 2;

// clang-format off
constexpr Generation kGenerations[] = {
    {{29, 29}, {"enter_default_mount_ns", "class_reset_post_data", "/system/bin/ueventd", "apexd"}},
    {{28, 28}, {"/dev/cpuset/restricted", "/data/misc/carrierid", "/data/misc/apns", "/data/local/traces"}},
    {{27, 27}, {"/dev/stune/rt", "/data/misc/recovery/proc", "/dev/memcg/system"}},
    {{26, 26}, {"on late-fs", "on zygote-start", "hwservicemanager", "class_start hal"}},
    {{25, 25}, {"DOWNLOAD_CACHE", "/data/cache/backup_stage", "/data/cache/recovery"}},
    {{24, 24}, {"readproc", "/data/misc_de", "update_verifier", "/data/misc/audioserver"}},
    {{23, 23}, {"load_system_props", "/data/misc/gatekeeper", "/mnt/runtime", "/mnt/expand"}},
    {{22, 22}, {"mkdir /data/adb", "mkdir /data/tombstones 0771", "/dev/cpuctl/bg_non_interactive/cpu.rt_period_us"}},
    {{21, 21}, {"on late-init", "${ro.zygote}", "service logd ", "firmware_mounts_complete", "service lmkd "}},
    {{19, 19}, {"/init.environ.rc", "service healthd ", "sys.powerctl", "sys.sysctl.extra_free_kbytes", "/mnt/media_rw"}},
    {{18, 18}, {"/data/mediadrm", "/data/misc/zoneinfo", "voip-common.jar", "okhttp.jar", "/data/misc/media"}},
    {{17, 17}, {"ANDROID_STORAGE", "/data/app-lib", "/data/misc/bluedroid", "/data/misc/adb", "setcon u:r:init:s0"}},
    {{16, 16}, {"${ro.hardware}", "/init.trace.rc", "service mdnsd ", "/data/app-asec", "service sshd "}},
    {{14, 15}, {"on post-fs-data", "class_start core", "on nonencrypted", "apache-xml.jar", "vold.decrypt"}},
    {{9, 10},  {"service ueventd ", "LOOP_MOUNTPOINT", "/mnt/obb", "bouncycastle.jar", "core-junit.jar"}},
    {{8, 8},   {"export BOOTCLASSPATH", "service zygote ", "service servicemanager "}},
};
// clang-format on

/// Without comments, and with one space after each word.
std::string wordsOfScript(std::string_view script) {
  std::string words;
  for (const std::string_view line : split(script, '\n')) {
    for (const std::string_view word : fields(line)) {
      if (word.starts_with('#')) break;
      words += cat(word, ' ');
    }
  }
  return words;
}

std::optional<int> levelIn(const Root& root, std::string_view file, std::string_view name) {
  const auto level = parseInt(peekProperty(root, file, name), 1);
  if (!level) return std::nullopt;
  return std::clamp(static_cast<int>(*level), language::kOldestApi, language::kNewestApi);
}

}  // namespace

std::optional<int> declaredLevel(const Root& root) {
  for (const std::string_view file : {kSystemProperties, kRecoveryProperties, kRamdiskProperties}) {
    if (const auto level = levelIn(root, file, "ro.build.version.sdk")) return level;
  }
  return std::nullopt;
}

std::optional<int> declaredVendorLevel(const Root& root) {
  if (const auto version = root.read(kVendorPolicyVersion)) {
    if (const auto major = parseInt(split(trim(*version), '.').front(), 1)) return *major;
  }
  return levelIn(root, kVendorProperties, "ro.vendor.build.version.sdk");
}

std::optional<LevelRange> levelsOfRamdisk(const Root& root) {
  if (!root.find(kRamdiskProperties, Root::LastLink::Keep) || root.has(firstScript({})))
    return std::nullopt;
  const std::string words = wordsOfScript(root.read("/init.rc").value_or(""));
  const auto isShown = [&](std::string_view sign) {
    return !sign.empty() && contains(words, sign);
  };
  for (const Generation& generation : kGenerations) {
    if (std::ranges::count_if(generation.signs, isShown) >= kSignsOfMatch) return generation.levels;
  }
  return std::nullopt;
}

std::optional<int> findLevel(const Root& root) {
  if (const auto declared = declaredLevel(root)) return declared;
  const auto fitting = levelsOfRamdisk(root);
  return fitting ? std::optional(fitting->last) : std::nullopt;
}

std::optional<std::string> doubtAboutLevel(const Root& root) {
  const auto text = root.read(kSystemProperties);
  if (!text || findLevel(root)) return std::nullopt;
  const auto misreadings = findPropertyMisreadings(*text);
  if (misreadings.empty() && !contains(*text, "ro.build.version.sdk")) return std::nullopt;
  return cat(kSystemProperties, " gives no number for ro.build.version.sdk, so API ",
             language::kNewestApi, " is assumed",
             misreadings.empty()
                 ? ""
                 : cat(" (line ", misreadings[0].line, ": ", misreadings[0].message, ')'));
}

std::span<const std::string_view> levelFiles() {
  static constexpr std::string_view kFiles[] = {kSystemProperties, kRecoveryProperties,
                                                kRamdiskProperties, kVendorPolicyVersion,
                                                kVendorProperties};
  return kFiles;
}

}  // namespace rc::image

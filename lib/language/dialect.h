#pragma once

#include <string_view>

#include "support/expected.h"
#include "syntax/parser.h"

namespace rc::language {

constexpr int kOldestApi = 8;
constexpr int kNewestApi = 36;

inline Expected<int> parseApi(std::string_view text) {
  if (const auto level = parseInt(text, kOldestApi, kNewestApi)) return static_cast<int>(*level);
  return fail("expected an API level from ", kOldestApi, " to ", kNewestApi, ", not ", quote(text));
}

/// Which init reads the scripts. Differences between levels are named here, each taken from the
/// last release of its level; those of single keywords are in keywords.def and the decoders.
struct Dialect {
  int api = kNewestApi;
  /// The level that the vendor partition was built for. Init stays lenient with an old one.
  int vendorApi = api;

  bool operator==(const Dialect&) const = default;

  // Reading.
  syntax::Lexicon lexicon() const {
    return {.stickyEscapes = api <= 28,
            .importIsCommand = api <= 13,
            .mostWords = api <= 23 ? 64 : SIZE_MAX};
  }
  bool joinsTriggers() const { return api >= 23; }
  bool validatesTriggers() const { return api >= 24; }
  bool restrictsEventNames() const { return vendorApi >= 30; }
  bool hasShortServiceNames() const { return api <= 25; }
  /// Before, a service whose user or group is unknown kept root's.
  bool checksChangeOfIds() const { return api >= 14; }
  bool refusesUnknownIds() const { return api >= 27; }

  // ${} expansion.
  bool expandsImports() const { return api >= 16; }
  bool expandsEveryArgument() const { return api >= 24; }
  bool expandsServiceArguments() const { return api >= 25; }
  bool expandsServiceProgram() const { return api >= 36; }
  bool hasExpansionDefaults() const { return api >= 25; }
  bool requiresBraces() const { return vendorApi >= 30; }

  // Loading.
  bool defersImports() const { return api >= 16; }
  bool importsDirectories() const { return api >= 24; }
  bool honoursBootScriptProperty() const { return api >= 26; }
  bool mergesEqualTriggers() const { return api >= 24 && api <= 26; }
  bool refusesCriticalOneshot() const { return vendorApi >= 30; }
  bool confinesOverrides() const { return api >= 31; }
  bool mountAllImports() const { return api >= 24 && vendorApi <= 29; }
  /// Whether a script runs in the vendor_init context.
  bool isVendorScript(std::string_view path) const {
    const bool isInFolder = path.find('/', 1) != std::string_view::npos;
    return vendorApi >= 28 && isInFolder &&
           (path.starts_with("/vendor") || path.starts_with("/odm"));
  }

  // Init's own start.
  bool mountsDevWithoutSuid() const { return api >= 14; }
  bool hidesProcesses() const { return api >= 24; }
  bool hidesCommandLine() const { return api <= 35; }
  bool hasDebugKernelLog() const { return api >= 28; }
  bool mountsMnt() const { return api >= 28; }
  bool escapesOomKiller() const { return api >= 29; }
  bool resetsPriority() const { return api >= 31; }
  bool raisesRandomisation() const { return api >= 24; }
  bool hidesKernelAddresses() const { return api >= 26; }
  bool loadsPolicy() const { return api >= 17; }
  bool canDisableSelinux() const { return api <= 22; }
  /// Before, a script had to say `setenforce`.
  bool enforcesPolicy() const { return api >= 19; }
  /// Before, a script had to say `setcon`.
  bool executesIntoDomain() const { return api >= 23; }
  /// /dev/.booting tells firmware loaders that not every file system is mounted yet.
  bool marksBooting() const { return api >= 14; }

  // Devices.
  bool hasUeventd() const { return api >= 9; }
  bool announcesColdboot() const { return api >= 30; }
  bool sortsUsbDevices() const { return api >= 9; }
  bool takesUsbNamesFromKernel() const { return api >= 16; }
  bool linksUsbInterfaces() const { return api >= 14 && api <= 26; }
  bool linksPartitionNumbers() const { return api <= 27; }
  bool linksPciDisks() const { return api >= 21; }
  bool linksBootDisk() const { return api >= 28; }
  /// Before, a disk's links were named after the outermost platform device above it.
  bool nestsPlatformDevices() const { return api >= 23; }
  bool hasSecondAshmem() const { return api >= 30; }
  bool matchesInnerStars() const { return api >= 21; }
  bool readsPartitionsUeventdScripts() const { return api >= 26; }

  // File commands.
  bool mkdirMendsExisting() const { return api >= 14; }
  bool changesModesThroughLinks() const { return api <= 15; }
  bool writesThroughLinks() const { return api <= 18; }
  /// Before, `write` did not truncate, and `copy` took any file and followed links.
  bool guardsWrites() const { return api >= 26; }
  bool labelsLinks() const { return api >= 28; }

  // The queue.
  bool hasFileSystemEvents() const { return api >= 9; }
  bool hasPostFsData() const { return api >= 14; }
  bool hasChargerMode() const { return api >= 14; }
  bool hasLateInit() const { return api >= 21; }
  bool matchesWhenQueued() const { return api <= 23; }
  bool enablesTriggersFromQueue() const { return api >= 25; }
  bool matchesEmptyValues() const { return api >= 30; }
  bool hasShutdownEvent() const { return api >= 27; }

  // Properties.
  bool laterPropertyFilesWin() const { return api >= 29; }
  bool publishesBootParameters() const { return api >= 16; }
  bool publishesEmulatorParameters() const { return api <= 30; }
  bool readsHardwareFromCpuinfo() const { return api <= 22; }
  bool publishesFactoryTest() const { return api <= 22; }
  bool publishesCarrier() const { return api <= 15; }
  bool publishesEmptySerialNumber() const { return api <= 28; }
  bool publishesPerfHooks() const { return api >= 30; }
  bool publishesPageSize() const { return api >= 35; }
  bool chargesWithoutDefaults() const { return api >= 14 && api <= 20; }
  bool alwaysReadsLocalProperties() const { return api <= 15; }
  bool publishesPowerctl() const { return api <= 33; }

  // Supervision.
  bool stopsWithSigterm() const { return api <= 13; }
  /// A start does not wait for the process that was told to stop, and `restart` is a stop and a
  /// start.
  bool forgetsStoppedProcesses() const { return api <= 18; }
  bool givesServicesCgroups() const { return api >= 26; }
  bool publishesBootTimes() const { return api >= 26; }
  bool publishesPids() const { return api >= 30; }
  bool killsOneshotChildren() const { return vendorApi >= 30; }
  bool countsCrashesUntilBooted() const { return api >= 29; }
  bool forgivesCleanExits() const { return api >= 34; }
  bool throttlesFatalReboots() const { return api >= 35; }
  std::string_view fatalRebootTarget() const { return api <= 25 ? "recovery" : "bootloader"; }
};

}  // namespace rc::language

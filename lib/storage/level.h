#pragma once

#include <string_view>

#include "property/store.h"

namespace rc::storage {

/// How a release of Android treats its disks.
struct Level {
  /// The build's id tells the quarterly releases of API 35 apart.
  static Level of(int api, const property::Store& properties);

  int api;
  int quarter = 0;

  /// A level ignores the flags of an fstab that it does not know.
  bool knows(std::string_view flag) const;

  // mount_all.
  bool goesOnAfterFailure() const { return api >= 21; }
  bool skips(std::string_view mountPoint) const {
    return (mountPoint == "/" && api >= 24) || (mountPoint == "/system" && api >= 29);
  }
  bool skipsAbsentDisks() const { return api >= 27; }
  bool wrapsHeldData() const { return api >= 30; }
  bool publishesMountTime() const { return api >= 26; }
  bool publishesDataType() const { return api >= 35; }

  // Formatting and tuning.
  bool formatsWithPrograms() const { return api >= 27; }
  bool tunesExt() const { return api >= 26; }
  bool turnsOnEncryption() const { return api >= 27; }
  bool reservesForGroup() const { return api >= 28; }
  bool hasEmulatedStorageFeatures() const { return api >= 30; }
  bool alwaysHasProjectIds() const { return api >= 33; }

  // Encryption.
  bool hasFullDiskEncryption() const { return api <= 32; }
  bool encryptsMetadataThroughVdc() const { return api >= 28; }
  bool namesDeviceToVold() const { return api >= 29; }
  bool voldFormats() const { return api >= 31; }
  bool namesZonedDevice() const { return api == 34; }
  bool namesExtraDevices() const { return api >= 35; }
  bool probesReadOnly() const { return api >= 35; }
  bool namesLength() const { return isAtLeast(35, 1); }
  bool formatsAfterInterruption() const { return isAtLeast(35, 1); }
  bool namesAliases() const { return isAtLeast(35, 2); }
  bool sizesCheckpointBlocks() const { return api >= 30; }
  /// Where vold puts the keys of version 1 policies. Empty if it needs no keyring.
  std::string_view keyring() const {
    return api < 23 || api > 34 ? "" : api <= 28 ? "e4crypt" : "fscrypt";
  }
  bool alwaysRecordsMode() const { return api >= 26; }
  bool hasVersion2Policies() const { return api >= 30; }
  bool takesPolicyOptions() const { return api >= 30; }
  bool infersPoliciesFromList() const { return api <= 33; }

  // Recovery and the bootloader.
  bool wipesBlankData() const { return api >= 21; }
  bool asksRecoveryThroughMisc() const { return api >= 24; }
  bool promptsBeforeWiping() const { return api >= 26; }
  bool rebootsWithoutKeys() const { return api >= 28; }
  std::string_view wipeReason() const {
    return api <= 25 ? "wipe_data_via_recovery" : "fs_mgr_mount_all";
  }
  bool announcesBootloader() const { return api >= 26; }
  bool announcesSideload() const { return api >= 29; }
  bool announcesRecovery() const { return api >= 30; }
  bool announcesQuiescence() const { return api >= 33; }
  bool findsQuiescenceAnywhere() const { return api >= 35; }

 private:
  bool isAtLeast(int level, int release) const {
    return api > level || (api == level && quarter >= release);
  }
};

}  // namespace rc::storage

#include "storage/shortfalls.h"

namespace rc::storage {

std::vector<Shortfall> shortfallsOf(const Entry& entry, const Level& level, FirstStage firstStage) {
  using enum Shortfall::Effect;
  std::vector<Shortfall> found;
  const auto note = [&](std::initializer_list<std::string_view> flags, Shortfall::Effect effect,
                        std::string_view reason) {
    for (const std::string_view flag : flags) {
      if (entry.has(flag) && level.knows(flag)) found.push_back({flag, effect, reason});
    }
  };
  if (entry.type == "swap") {
    note({"zram_backingdev_size", "zram_loopback_path"}, UsedWithout,
         "rcexec gives zram no backing device");
  }
  const bool isEarly = entry.has("first_stage_mount");
  const bool isLate = entry.isForInit() && !level.skips(entry.mountPoint);
  if (!entry.holdsFileSystem() || (!isEarly && !isLate)) return found;

  // Mounting these plainly would skip a check, or expose data, that the fstab's author relies on.
  if (firstStage == FirstStage::Own || !isEarly)
    note({"avb", "avb_keys", "verify"}, NotMounted, "rcexec has no verified boot");
  if (firstStage == FirstStage::Own)
    note({"logical"}, NotMounted, "rcexec maps no dynamic partitions");
  if (!level.encryptsMetadataThroughVdc())
    note({"keydirectory"}, NotMounted, "rcexec has metadata encryption only from API 28");
  if (!level.hasFullDiskEncryption())
    note({"forceencrypt", "forcefdeorfbe"}, NotMounted, "full-disk encryption ended with API 32");

  if (!level.formatsWithPrograms()) {
    note({"formattable"}, UsedWithout, "rcexec formats a blank partition only from API 27");
  } else if (!entry.has("keydirectory") && (entry.has("device") || entry.has("zoned_device"))) {
    note({"formattable"}, UsedWithout, "rcexec formats no file system of several devices");
  }
  note({"readahead_size_kb"}, UsedWithout, "rcexec leaves the disk's read-ahead as it is");
  note({"overlayfs_remove_missing_lowerdir"}, UsedWithout,
       "rcexec passes an overlay's options on as they are");
  return found;
}

Expected<void> checkMountable(const Entry& entry, const Level& level, FirstStage firstStage) {
  for (const Shortfall& shortfall : shortfallsOf(entry, level, firstStage)) {
    if (shortfall.effect == Shortfall::Effect::NotMounted)
      return fail(entry.place, ": ", quote(shortfall.flag),
                  " is not supported: ", shortfall.reason);
  }
  return {};
}

}  // namespace rc::storage

#include <sys/mount.h>

#include "android/fixtures.h"
#include "storage/mount_table.h"
#include "storage/mounting.h"
#include "storage/superblock.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::test {

using storage::Phase;

TEST_CASE("an fstab line is split into flags and options") {
  const auto fstab = must(storage::parseFstab(
      "# comment\n\n/dev/a /a ext4 ro,barrier=1,nodev,discard wait,slotselect,swapprio=5\n"
      "/dev/b /b ext4 defaults slotselect_other\n",
      "/fstab", "_a"));
  REQUIRE(fstab.size() == 2);
  CHECK(fstab[0].place == "/fstab:3");
  CHECK(fstab[0].device == "/dev/a_a");
  CHECK(fstab[0].mountFlags == (MS_RDONLY | MS_NODEV));
  CHECK(fstab[0].options == "barrier=1,discard");
  CHECK(fstab[0].value("swapprio") == "5");
  CHECK(fstab[1].device == "/dev/b_b");
}

TEST_CASE("a bad fstab is refused with its place") {
  CHECK_CONTAINS(errorOf(storage::parseFstab("\n/dev/a /a ext4\n", "/f", "")), "/f:2: expected");
  CHECK_CONTAINS(errorOf(storage::parseFstab("a b c d slotselect", "/f", "")), "slot_suffix");
  CHECK_CONTAINS(errorOf(storage::parseFstab("# nothing", "/f", "")), "no entries");
}

TEST_CASE("each phase takes its own entries with their alternatives") {
  const auto fstab = must(storage::parseFstab(R"(
s /system ext4 ro first_stage_mount
c /cache ext4 rw wait
d /data f2fs rw latemount
d /data ext4 rw latemount
z none swap defaults zramsize=1
u auto auto defaults voldmanaged=usb:auto
m /boot emmc defaults first_stage_mount)",
                                              "/f", ""));
  const auto chosen = [&](Phase phase, int api = 36) {
    Strings points;
    for (const auto entries : storage::entriesFor(fstab, phase, {api}))
      points.push_back(cat(entries[0].mountPoint, entries.size()));
    return points;
  };
  CHECK(chosen(Phase::FirstStage) == Strings{"/system1"});
  CHECK(chosen(Phase::Early) == Strings{"/cache1"});
  CHECK(chosen(Phase::Late) == Strings{"/data2"});
  CHECK(chosen(Phase::Both) == Strings{"/cache1", "/data2"});
  CHECK(chosen(Phase::Both, 28) == Strings{"/system1", "/cache1", "/data2"});
}

TEST_CASE("an fstab names the boot disk's controller") {
  const auto fstab = must(storage::parseFstab(R"(
/dev/block/platform/soc/7824900.sdhci/by-name/system /system ext4 ro wait
/dev/block/bootdevice/by-name/cache /cache ext4 rw wait
/dev/block/by-name/userdata /data ext4 rw wait)",
                                              "/f", ""));
  CHECK(join(storage::controllersIn(fstab), ",") == "soc/7824900.sdhci");
}

TEST_CASE("a superblock is recognised only as its own type") {
  const Scratch root;
  const std::string ext = root.path("ext");
  if (run({"/sbin/mkfs.ext4", "-q", "-L", "sixteen-letters!", ext, "2M"}).status != 0)
    skip("e2fsprogs is not installed");
  CHECK(storage::readSuperblock(ext, "ext4").value().label == "sixteen-letters!");
  CHECK(storage::readSuperblock(ext, "ext4").value().clean);
  run({"/sbin/debugfs", "-w", "-R", "ssv state 0", ext});
  CHECK(!storage::readSuperblock(ext, "ext4").value().clean);
  CHECK(!storage::readSuperblock(ext, "f2fs"));

  const std::string f2fs = root.write("f2fs", std::string(1024, '\0') + "\x10\x20\xF5\xF2");
  CHECK(storage::readSuperblock(f2fs, "f2fs"));
  CHECK(!storage::readSuperblock(f2fs, "ext4"));
}

TEST_CASE("a mount's properties name its disk as the level does") {
  const Scratch root;
  for (const char* path : {"sda/sda25", "sda/queue", "dm-4/queue", "dm-4/slaves/dm-1",
                           "dm-1/slaves/sda25", "loop1/queue"})
    root.folder(cat("sys/block/", path));
  root.link("dev/block/by-name/cache", "/dev/block/sda25");
  const std::vector<storage::Mount> mounts = {{"/dev/block/dm-4", "/"},
                                              {"/dev/block/by-name/cache", "/mnt/cache"},
                                              {"/dev/block/dm-4", "/apex/com.a"},
                                              {"/dev/block/loop1", "/loop"},
                                              {"tmpfs", "/dev"}};
  const auto at = [&](int api) {
    Strings lines;
    for (const auto& [name, value] : storage::describeMounts(mounts, api, root.path()))
      lines.push_back(cat(name, '=', value));
    return lines;
  };
  CHECK(at(28).empty());
  CHECK(at(30) == Strings{"dev.mnt.blk.root=dm-4", "dev.mnt.blk.mnt.cache=sda"});
  CHECK(at(33) == Strings{"dev.mnt.dev.root=dm-4", "dev.mnt.blk.root=sda25",
                          "dev.mnt.rootdisk.root=sda", "dev.mnt.dev.mnt.cache=sda25",
                          "dev.mnt.blk.mnt.cache=sda25", "dev.mnt.rootdisk.mnt.cache=sda"});
}

TEST_CASE("on a kernel mount_all skips an absent disk and tries again after a check") {
  const Guest guest(cat(kUeventdService, R"(
on late-init
    symlink /nowhere /cache
    mount_all /fstab
on nonencrypted
    setprop was.nonencrypted 1
)"));
  guest.write("/system/build.prop", "ro.build.version.sdk=30\n");
  guest.write("/fstab", R"(
LABEL=other /extra ext4 rw defaults
/dev/block/nvme0n1 /cache f2fs rw check
LABEL=mine /cache ext4 rw defaults
)");
  guest.write("/system/bin/e2fsck", must(readFile("/sbin/e2fsck")), 0755);
  guest.write("/system/bin/fsck.f2fs", "#!/system/bin/sh\nsetprop wrong.checker ran\n", 0755);
  const Strings disk = guest.addDisk();
  const std::string damage =
      guest.scratch().write("damage", "ssv volume_name mine\nset_inode_field <2> links_count 0\n");
  REQUIRE(run({"/sbin/debugfs", "-w", "-f", damage, guest.scratch().path("disk")}).status == 0);
  guest.drive(R"(
await was.nonencrypted 1
grep ' /cache ' /proc/mounts | cut -d' ' -f1
echo "$(getprop ro.crypto.state) $(getprop dev.mnt.blk.cache) [$(getprop wrong.checker)]")");
  const std::string console =
      expectOutput(guest, {"/dev/block/nvme0n1", "unsupported nvme0n1 []"}, "", disk);
  CHECK_CONTAINS(console, "/fstab:2 is skipped: no disk has the label 'other'");
  CHECK_CONTAINS(console, "e2fsck' ended with status 1");
}

TEST_CASE("on a kernel mount_all checks and mounts an ext4 disk and swap is turned on") {
  const Guest guest(cat(kUeventdService, R"(
on late-init
    insmod /zsmalloc.ko
    insmod /lzo-rle.ko
    insmod /lz4_compress.ko
    insmod /lz4hc_compress.ko
    insmod /zram.ko
    mount_all --early
    exec -- /system/bin/sh -c "grep -cE ' /(cache|data) ' /proc/mounts >/early"
    mount_all /verified.fstab
    mount_all --late
    swapon_all
on nonencrypted
    setprop was.nonencrypted ${was.nonencrypted:-times:}x
on property:unmount=1
    umount_all
    setprop unmounted 1
)"));
  guest.write("/vendor/etc/fstab.qemu", R"(
tmpfs /cache tmpfs nosuid defaults
/dev/block/absent /extra ext4 ro nofail
/dev/block/pci/pci0000:00/0000:00:05.0/by-name/userdata /data vfat noatime wait,latemount
/dev/block/by-name/userdata /data ext4 noatime,nodev,commit=7 wait,check,latemount
/dev/block/zram0 none swap defaults zramsize=4194304,swapprio=9
)");
  guest.write("/verified.fstab", "/dev/block/by-name/userdata /mnt ext4 ro avb\n");
  // Init answers this set while mount_all is still waiting for the checker.
  guest.write("/system/bin/e2fsck", "#!/system/bin/sh\nsetprop checked \"$*\"\n", 0755);
  // Which of these zram needs differs between kernels.
  for (const std::string compressor :
       {"crypto/lzo-rle.ko", "lib/lz4/lz4_compress.ko", "lib/lz4/lz4hc_compress.ko"}) {
    if (exists(buildPath("kernel/modules/" + compressor))) guest.addModule(compressor);
  }
  guest.addModule("mm/zsmalloc.ko");
  guest.addModule("drivers/block/zram/zram.ko");
  guest.scratch().write("files/note", "from the disk\n");
  guest.drive(R"(
await was.nonencrypted times:x
cat /early /data/note
getprop checked
for name in ro.crypto.state ro.fstype.data dev.mnt.rootdisk.data; do getprop $name; done
grep ' /data ' /proc/mounts | cut -d' ' -f1,3,4
awk '/zram/ {print $3, $5}' /proc/swaps
setprop unmount 1; await unmounted 1
grep -cE ' /(cache|data) ' /proc/mounts)");
  const std::string console = expectOutput(
      guest,
      {"1", "from the disk", "-y /dev/block/by-name/userdata", "unsupported", "ext4", "nvme0n1",
       "/dev/block/nvme0n1p1 ext4 rw,nodev,noatime,commit=7", "4092 9", "0"},
      "androidboot.hardware=qemu",
      addPartitionedDisk(guest, "userdata", guest.scratch().path("files")));
  CHECK_CONTAINS(console, "/verified.fstab:1: 'avb' is not supported");
  CHECK_CONTAINS(console, "fstab.qemu:3: cannot mount '/dev/block/absent'");
}

TEST_CASE("on a kernel the first stage finds a disk by its label") {
  const Guest guest("");
  guest.write("/fstab.qemu", "LABEL=mine /early ext4 ro first_stage_mount\n");
  guest.drive("awk '$2 == \"/early\" {print $1}' /proc/mounts");
  const Strings disk = guest.addDisk();
  REQUIRE(run({"/sbin/e2label", guest.scratch().path("disk"), "mine"}).status == 0);
  expectOutput(guest, {"/dev/block/nvme0n1"}, "androidboot.hardware=qemu", disk);
}

TEST_CASE("on a kernel the first stage makes the system partition the root") {
  const Guest system("");
  system.scratch().folder("source/vendor");
  system.drive(
      "awk '$2 ~ /^.(vendor|dev)?$/ && $1 != \"rootfs\" {print $2, $3}' /proc/mounts | sort\n"
      "grep -c ^loop /proc/modules; cat /sys/module/loop/parameters/max_loop; ls /fstab.qemu");
  system.build();

  const Guest ramdisk("");
  ramdisk.write("/fstab.qemu", R"(
tmpfs /vendor tmpfs ro first_stage_mount
/dev/block/by-name/system /system ext4 ro wait,slotselect,first_stage_mount
)");
  const std::string module = must(readFile(buildPath("kernel/modules/drivers/block/loop.ko")));
  const auto release = split(std::string_view(module).substr(module.find("vermagic=") + 9), '.');
  const std::string modules = cat("/lib/modules/", release[0], '.', release[1], "-gki");
  ramdisk.addModule("drivers/block/loop.ko", modules);
  ramdisk.write(modules + "/modules.dep", "loop.ko:\n");
  ramdisk.write(modules + "/modules.load", "loop.ko\n");
  ramdisk.write(modules + "/modules.options", "options loop max_loop=3\n");
  ramdisk.write("/lib/modules/5.15/modules.load", "another-kernels.ko\n");
  const Strings disk = addPartitionedDisk(ramdisk, "system_b", system.scratch().path("out/root"));
  const std::string arguments = cat(kBootDisk, " androidboot.hardware=qemu");
  expectOutput(ramdisk,
               {"/ ext4", "/dev tmpfs", "/vendor tmpfs", "1", "3",
                "ls: /fstab.qemu: No such file or directory"},
               arguments + " androidboot.slot_suffix=_b", disk);

  const std::string console = ramdisk.boot(arguments, disk);
  CHECK_CONTAINS(console, "first stage: /fstab.qemu:3: slotselect needs");
  CHECK_CONTAINS(console, "Restarting system with command 'bootloader'");
}

}  // namespace rc::test

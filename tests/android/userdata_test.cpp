#include <fcntl.h>

#include <algorithm>

#include "android/fixtures.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::test {
namespace {

/// A guest with the host's e2fsprogs, a vdc that records its calls, and a disk of blank partitions.
class Phone : public Guest {
 public:
  Phone(std::string_view script, std::string_view buildProperties, Strings partitions)
      : Guest(cat(kUeventdService, script)), partitions_(std::move(partitions)) {
    write("/system/build.prop", buildProperties);
    for (const char* program : {"e2fsck", "mke2fs", "tune2fs"})
      write(cat("/system/bin/", program), must(readFile(cat("/sbin/", program))), 0755);
    write("/system/bin/disk_tool", must(readFile(buildPath("tests/disk_tool"))), 0755);
    write("/etc/mtab", "");
    addRecorder("e2fsdroid");
    addModules({"crypto/ecb.ko", "crypto/xts.ko", "crypto/cts.ko", "crypto/sha512_generic.ko",
                "fs/quota/quota_tree.ko", "fs/quota/quota_v2.ko", "drivers/md/dm-mod.ko"});

    std::string table = "label: gpt\n";
    for (const std::string& name : partitions_)
      table +=
          cat("start=", offsetOf(name) / 512, ",size=", kPartition / 512, ",name=", name, '\n');
    const Finished made =
        run({"sh", "-ec", R"(truncate -s "$2" "$1"; /sbin/sfdisk -q "$1" <"$3")", "sh", disk(),
             cat((partitions_.size() + 2) * kPartition), scratch().write("table", table)});
    REQUIRE_MESSAGE(made.status == 0, made.err);
  }

  /// A program that adds its arguments to /calls, and then runs `script`.
  void addRecorder(std::string_view name, std::string_view script = "") const {
    write(
        cat("/system/bin/", name),
        cat("#!/system/bin/sh\necho ", name,
            R"sh( $(for word; do word=${word##*/by-name/}; printf '%s ' "${word:-''}"; done) >>/calls)sh",
            '\n', script, '\n'),
        0755);
  }

  void makeExt4(const std::string& partition) const {
    REQUIRE(run({"/sbin/mkfs.ext4", "-qF", "-b4096", cat("-Eoffset=", offsetOf(partition)), disk(),
                 cat(kPartition / 4096)})
                .status == 0);
  }

  /// Makes it look as an encrypted one does.
  void scramble(const std::string& partition) const {
    REQUIRE(::pwrite(must(openFile(disk(), O_WRONLY)).get(), "noise", 5, offsetOf(partition)) == 5);
  }

  /// The command and the script that the bootloader would find.
  std::string bootMessage() const {
    std::string bytes(2048, '\0');
    REQUIRE(::pread(must(openFile(disk(), O_RDONLY)).get(), bytes.data(), 2047, offsetOf("misc")) >
            0);
    return cat(bytes.c_str(), '|', bytes.c_str() + 64);
  }

  std::string expect(const Strings& lines, std::string_view arguments = "") const {
    return expectOutput(*this, lines, cat(kBootDisk, " androidboot.hardware=qemu ", arguments),
                        attachDisk("disk"));
  }

 private:
  static constexpr off_t kPartition = 16 << 20;

  std::string disk() const { return scratch().path("disk"); }
  off_t offsetOf(const std::string& name) const {
    return (std::ranges::find(partitions_, name) - partitions_.begin() + 1) * kPartition;
  }

  /// Which are modules, and which are built in, differs between kernels.
  void addModules(const Strings& paths) const {
    std::string names;
    std::string dependencies;
    for (const std::string& path : paths) {
      if (!exists(buildPath("kernel/modules/" + path))) continue;
      addModule(path, "/lib/modules");
      names += cat(baseName(path), '\n');
      dependencies += cat(baseName(path), ":\n");
    }
    write("/lib/modules/modules.load", names);
    write("/lib/modules/modules.dep", dependencies);
  }

  Strings partitions_;
};

}  // namespace

TEST_CASE("on a kernel blank partitions are formatted and /data gets its policies") {
  const Phone phone(R"(
on late-init
    installkey /data
    mount_all --early
    mount_all --late
    installkey /data
    mkdir /data/misc 0771 root root encryption=Require
    mkdir /data/app
    mkdir /data/user 0711 root root encryption=None
    mkdir /data/user/empty 0700 root root encryption=Attempt
    mkdir /data/user 0711 root root encryption=Attempt
    exec -- /system/bin/rm -rf /data/per_boot
    mkdir /data/per_boot 0700 root root encryption=Require key=per_boot_ref
    mkdir /data/cache 0700 root root encryption=${ro.boot.cache}
    mount_all /damaged.fstab
on nonencrypted
    setprop was.nonencrypted 1
on property:spoil=1
    mkdir /data/user 0711 root root encryption=Require
)",
                    "ro.build.version.sdk=34\nro.product.first_api_level=34\n",
                    {"metadata", "userdata", "misc", "cache"});
  phone.scramble("cache");
  phone.write("/damaged.fstab", "/dev/block/by-name/cache /cache ext4 rw wait,check,formattable\n");
  phone.write("/fstab.qemu", R"(
/dev/block/by-name/boot /boot emmc defaults recoveryonly,first_stage_mount,avb=boot
/dev/block/by-name/metadata /metadata ext4 noatime wait,formattable,first_stage_mount,check
/dev/block/by-name/userdata /data ext4 noatime,errors=panic latemount,wait,check,quota,formattable,reservedsize=128M,fileencryption=::inlinecrypt_optimized
/dev/block/by-name/misc /misc emmc defaults defaults
)");
  phone.addRecorder("vdc", R"sh(cd /data/unencrypted
echo -n aes-256-xts:aes-256-cts:v2+inlinecrypt_optimized >mode
disk_tool key v2 d >ref && disk_tool key v2 "$(getprop ro.boot.letter)" >per_boot_ref)sh");
  phone.drive(R"sh(
await was.nonencrypted 1
cat /calls
echo "$(getprop ro.crypto.state) $(getprop ro.crypto.type) $(grep -c ' /metadata ' /proc/mounts)"
if [ "$(getprop ro.boot.letter)" = a ]; then
  for name in misc app user user/empty per_boot; do disk_tool policy /data/$name; done
  tune2fs -l /dev/block/by-name/userdata | tr -s ' ' | grep -Eo 'Reserved block count.*|Project quota'
  head -c5 /dev/block/by-name/cache; echo
  mkdir -p /data/cache/old/older && ln -s /data/misc /data/cache/old/link
  echo a-plain-secret >/data/misc/note
else
  cat /data/misc/note; ls /data/cache; disk_tool policy /data/cache
  setprop spoil 1; sleep 30
fi)sh");
  std::string console =
      phone.expect({"e2fsdroid -e -a /metadata metadata", "e2fsdroid -e -a /data userdata",
                    "vdc --wait cryptfs enablefilecrypto", "encrypted file 1",
                    "/data/misc v2 modes=1/4 flags=10 ref", "/data/app v2 modes=1/4 flags=10 ref",
                    "/data/user plain", "/data/user/empty v2 modes=1/4 flags=10 ref",
                    "/data/per_boot v2 modes=1/4 flags=10 per_boot_ref", "Reserved block count: 81",
                    "Project quota", "noise"},
                   "androidboot.letter=a androidboot.cache=None");
  CHECK_CONTAINS(console, "/damaged.fstab:1: '/dev/block/by-name/cache' holds no ext4");
  CHECK(!contains(phone.scratch().read("disk"), "a-plain-secret"));
  CHECK(phone.bootMessage() == "|");

  console = phone.expect({"vdc --wait cryptfs enablefilecrypto", "encrypted file 1",
                          "a-plain-secret", "/data/cache v2 modes=1/4 flags=10 ref"},
                         "androidboot.letter=b androidboot.cache=DeleteIfNecessary");
  CHECK_CONTAINS(console, "Restarting system with command 'recovery'");
  CHECK(phone.bootMessage() ==
        "boot-recovery|recovery\n--prompt_and_wipe_data\n--reason=set_policy_failed:/data/user\n");
}

TEST_CASE("on a kernel a service shares init's keyring and a failed init_user0 asks for a wipe") {
  const Phone phone(R"(
service vold /system/bin/sh -c "until [ -d /data/unencrypted ]; do sleep 0.1; done; \
    cd /data/unencrypted; disk_tool key v1 d >ref; echo -n aes-256-xts:aes-256-cts:v1 >mode"
    oneshot
on late-init
    start vold
    mount_all
    installkey /data
    mkdir /data/misc
    mkdir /data/user_de
    write /data/misc/note written
    setprop ready 1
on property:spoil=1
    init_user0
)",
                    "ro.build.version.sdk=30\nro.product.first_api_level=28\n",
                    {"userdata", "misc"});
  phone.makeExt4("userdata");
  phone.write("/fstab.qemu", R"(
/dev/block/by-name/userdata /data ext4 rw wait,check,fileencryption=aes-256-xts:aes-256-cts
/dev/block/by-name/misc /misc emmc defaults defaults
)");
  phone.addRecorder(
      "vdc", "until [ -s /data/unencrypted/mode ]; do sleep 0.1; done; [ $3 != init_user0 ]");
  phone.drive(R"(
await ready 1
disk_tool policy /data/misc; disk_tool policy /data/user_de; cat /data/misc/note; echo
setprop spoil 1; sleep 30)");
  const std::string console =
      phone.expect({"/data/misc v1 modes=1/4 flags=0 ref", "/data/user_de plain", "written"});
  CHECK_CONTAINS(console, "Restarting system with command 'recovery'");
  CHECK(phone.bootMessage() ==
        "boot-recovery|recovery\n--prompt_and_wipe_data\n--reason=init_user0_failed\n");
}

TEST_CASE("on a kernel metadata encryption and checkpoints are handed to vold") {
  const Phone phone(R"(
on late-init
    mount_all /blank.fstab
    mount_all /encrypted.fstab
    mount_all /plain.fstab
    write /keys/in_progress ""
    mount_all /plain.fstab
    write /updated ""
    mount_all /encrypted.fstab
    exec -- /system/bin/disk_tool map odm_b /dev/block/by-name/super
    exec -- /system/bin/disk_tool map oem-verity /dev/block/by-name/oem
    exec -- /system/bin/disk_tool map scratch /dev/block/by-name/plain
    mount_all /mapped.fstab
on nonencrypted
    setprop events ${events:-times:}x
)",
                    "ro.build.version.sdk=36\nro.product.first_api_level=33\nro.vendor.api_level="
                    "33\nro.boot.dynamic_partitions=true\n",
                    {"blank", "encrypted", "plain", "super", "oem", "misc"});
  phone.scramble("encrypted");
  for (const char* partition : {"plain", "super", "oem"}) phone.makeExt4(partition);
  phone.scratch().folder("source/keys");
  for (const char* name : {"blank", "encrypted", "plain"}) {
    phone.write(cat('/', name, ".fstab"),
                cat("/dev/block/by-name/", name,
                    " /data ext4 rw wait,check,formattable,fileencryption=aes-256-xts,"
                    "keydirectory=/keys,checkpoint=block\n"));
  }
  phone.write("/mapped.fstab", R"(
odm /odm ext4 ro wait,logical,slotselect
absent /absent ext4 ro wait,logical
/dev/block/by-name/oem /oem ext4 ro wait,avb
/dev/block/by-name/plain /data ext4 rw wait
)");
  phone.write("/fstab.qemu", "/dev/block/by-name/misc /misc emmc defaults defaults\n");
  phone.addRecorder("vdc", R"sh(
[ $2 != encryptFstab ] || echo "$(getprop ro.crypto.type), $(grep -c ' /data ' /proc/mounts) mounted" >>/calls
[ $2 != needsCheckpoint ] || [ ! -e /updated ])sh");
  phone.drive(R"(
await events times:xxxxx
head -n4 /calls; tail -n+5 /calls | grep -v checkpoint
getprop ro.crypto.state
grep /dm- /proc/mounts | cut -d' ' -f1,2
setprop sys.powerctl reboot,fastboot; sleep 30)");
  const std::string console = phone.expect(
      {"vdc checkpoint restoreCheckpoint blank", "vdc checkpoint needsCheckpoint",
       "vdc cryptfs encryptFstab blank /data true ext4 false 0 '' ''", "file, 0 mounted",
       "vdc cryptfs mountFstab encrypted /data false ''",
       "vdc cryptfs encryptFstab plain /data false ext4 false 0 '' ''", "file, 0 mounted",
       "vdc cryptfs encryptFstab plain /data true ext4 false 0 '' ''", "file, 0 mounted",
       "encrypted", "/dev/block/dm-0 /odm", "/dev/block/dm-1 /oem", "/dev/block/dm-3 /data"},
      "androidboot.slot_suffix=_b");
  // Only Android's kernels have that target.
  CHECK_CONTAINS(console, "cannot begin a checkpoint: the kernel refuses the target 'bow'");
  CHECK_CONTAINS(console, "/mapped.fstab:3 is skipped");
  CHECK_CONTAINS(console, "Restarting system with command 'recovery'");
  CHECK(phone.bootMessage() == "boot-recovery|recovery\n--fastboot\n");
}

TEST_CASE("on a kernel flash is found by name and an encrypted disk is left to vold") {
  const Phone phone(R"(
on late-init
    mkdir /flash
    symlink /dev/block/by-name/plain /dev/block/mtdblock11
    mount tmpfs tmpfs /proc
    copy /mtd /proc/mtd
    mount ext4 mtd@cache /flash wait nosuid
    mount ext4 mtd@absent /flash wait
    umount /proc
    mount_all /plain.fstab
    mount_all /encrypted.fstab
on encrypt
    setprop events encrypt
on defaultcrypto
    setprop events ${events},defaultcrypto
on property:spoil=1
    mount_all /blank.fstab
)",
                    "ro.build.version.sdk=30\n", {"blank", "encrypted", "plain", "misc"});
  phone.scramble("encrypted");
  phone.makeExt4("plain");
  phone.write("/mtd", "mtd0: 00100000 00020000 \"cache2\"\nmtd11: 01000000 00020000 \"cache\"\n");
  for (const char* name : {"blank", "encrypted", "plain"}) {
    phone.write(cat('/', name, ".fstab"),
                cat("/dev/block/by-name/", name, " /data ext4 rw wait,forceencrypt=footer\n"));
  }
  phone.write("/fstab.qemu", "/dev/block/by-name/misc /misc emmc defaults defaults\n");
  phone.drive(R"sh(
await events encrypt,defaultcrypto
grep -E ' /(flash|data) ' /proc/mounts | cut -d' ' -f1,2
echo "$(getprop ro.crypto.state) $(getprop ro.crypto.type)"
setprop spoil 1; sleep 30)sh");
  const std::string console =
      phone.expect({"/dev/block/mtdblock11 /flash", "tmpfs /data", "encrypted block"});
  CHECK_CONTAINS(console, "/proc/mtd has no partition 'absent'");
  CHECK(phone.bootMessage() == "boot-recovery|recovery\n--wipe_data\n--reason=fs_mgr_mount_all\n");
}

}  // namespace rc::test

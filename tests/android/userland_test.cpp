#include <fcntl.h>
#include <sys/stat.h>

#include <cstdlib>

#include "android/fixtures.h"
#include "selinux/labels.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::test {
namespace {

// The shell scripts run in the scratch folder, with the userland as $1, rcexec as $2 and the
// kernel's modules as $3.

/// Of the boot scripts it takes init.rc, logd's and servicemanager's. There is no 32-bit library.
constexpr const char* kGatherRoot = R"sh(
mkdir -p root/system/etc/init/hw root/vendor/etc
(cd root && mkdir -p acct apex data debug_ramdisk dev linkerconfig mnt proc sys)
cp -a "$1"/system/bin "$1"/system/lib64 "$1"/system/build.prop root/system
for file in selinux cgroups.json task_profiles.json ueventd.rc init/hw/init.rc init/logd.rc \
    init/servicemanager.rc; do
  cp -a "$1/system/etc/$file" "root/system/etc/$file"
done
cp -a "$1"/vendor/etc/selinux root/vendor/etc
sed -i /abilist32/d root/system/build.prop
cp --remove-destination "$2" root/system/bin/init
ln -s system/etc root/etc

modules=$3
add_modules() {
  mkdir -p lib/modules
  for name; do
    cp "$(find "$modules"/ -name "$name.ko")" lib/modules
    echo "$name.ko:" >>lib/modules/modules.dep
    echo "$name.ko" >>lib/modules/modules.load
  done
}
pack() { find . | cpio --quiet --create --format=newc --owner=0:0 >../initramfs.cpio; }
)sh";

/// There is no vold for vdc to wait for, and no APEX for linkerconfig to describe. The bootstrap
/// linker and libc stand in for those of the runtime APEX.
constexpr const char* kPackAsRamdisk = R"sh(
cd root
rm system/bin/vdc system/bin/linkerconfig
for file in system/*/bootstrap/*; do cp --remove-destination "$file" "${file%/bootstrap/*}"; done
rm -r system/*/bootstrap
ln -s system/bin/init init
add_modules binder_linux
pack
)sh";

/// The bootstrap linker and libc also make a flattened runtime APEX, which the links in /system
/// lead to. /data is marked as not cleanly unmounted, and has a wrong count for e2fsck to mend.
constexpr const char* kPackAsDisks = R"sh(
PATH=$PATH:/sbin
runtime=root/system/apex/runtime
mkdir -p $runtime/bin $runtime/lib64/bionic ramdisk
printf '\n\023com.android.runtime\020\001' >$runtime/apex_manifest.pb
cp root/system/bin/bootstrap/linker64 $runtime/bin
cp root/system/lib64/bootstrap/* $runtime/lib64/bionic
echo libclang_rt.asan-x86_64-android.so >root/system/etc/sanitizer.libraries.txt
grep -v -e ro.apex.updatable -e abilist32 "$1"/vendor/build.prop >>root/vendor/build.prop

mkfs.ext4 -q -O ^has_journal,^metadata_csum -d root system.img 256M
mkfs.ext4 -q -O ^metadata_csum data.img 64M
printf 'ssv state 0\nset_inode_field /lost+found links_count 9\n' | debugfs -w -f - data.img

cd ramdisk
mkdir debug_ramdisk dev mnt proc sys system
cp "$1"/ramdisk/init .
[ -e fstab.test ] || cp ../root/vendor/etc/fstab.test .
add_modules virtio_ring virtio virtio_pci_modern_dev virtio_pci_legacy_dev virtio_pci virtio_blk \
  crc16 crc32c_generic mbcache jbd2 ext4 dm-mod binder_linux ecb xts cts quota_tree quota_v2
echo options binder_linux devices=binder,hwbinder >lib/modules/modules.options
pack
)sh";

/// Vold keeps its keys with the software keymaster. There is no VNDK, so the vendor's libraries are
/// found as on a device without Treble. There are no dynamic partitions either.
constexpr const char* kAddEncryption = R"sh(
for file in system/etc/init/hwservicemanager.rc system/etc/mke2fs.conf system/etc/vintf \
    vendor/etc/vintf vendor/lib64 $(cd "$1" && echo vendor/bin/hw/*keymaster* vendor/etc/init/*keymaster*); do
  mkdir -p "root/${file%/*}"
  cp -a "$1/$file" "root/$file"
done
sed -i /ro.treble.enabled/d root/system/build.prop
mkdir -p root/metadata ramdisk
grep -v ,logical "$1"/vendor/etc/fstab.ranchu >root/vendor/etc/fstab.test
echo /dev/block/vda /system ext4 ro wait,first_stage_mount >ramdisk/fstab.test
grep ' /metadata ' root/vendor/etc/fstab.test >>ramdisk/fstab.test
echo /dev/block/vdd1 u:object_r:metadata_block_device:s0 >>root/vendor/etc/selinux/vendor_file_contexts
truncate -s 18M metadata.img
printf 'label: gpt\nstart=2048,size=32768,name=metadata\n' | /sbin/sfdisk -q metadata.img
)sh";

constexpr const char* kVoldService = R"(
service vold /system/bin/vold --blkid_context=u:r:blkid:s0 --fsck_context=u:r:fsck:s0 \
    --blkid_untrusted_context=u:r:blkid_untrusted:s0 --fsck_untrusted_context=u:r:fsck_untrusted:s0
    group root reserved_disk
)";

constexpr const char* kScript = R"(
on post-fs
    setprop apexd.status activated
on boot
    write /dev/kmsg "boot is through"
on property:debug.kill=1
    exec u:r:su:s0 root -- /system/bin/kill -9 ${init.svc_debug_pid.servicemanager}

# servicemanager's onrestart lines restart this class.
service witness /system/bin/sh -c "log -t witness onrestart-ran"
    class hal
    user shell
    seclabel u:r:shell:s0
    disabled
    oneshot
)";

constexpr const char* kSession = R"sh(
echo "I am $(id -un) in $(id -Z), $(getenforce)"
log -t test logged-line
until logcat -d -s test | grep logged-line; do sleep 1; done
service list
echo "context: $(getprop -Z ro.build.version.sdk)"
ps -A -o LABEL,NAME | grep -v kernel | tr -s ' '
echo "witnesses before: $(logcat -d -s witness | grep -c onrestart-ran)"
setprop debug.kill 1
until logcat -d -s witness | grep onrestart-ran; do sleep 1; done
until service check manager | grep ': found'; do sleep 1; done
)sh";

/// A tree made from a real build, which rcexec is the init of.
class Userland {
 public:
  Userland() {
    const char* folder = std::getenv("INITRC_USERLAND");
    if (!folder) skip("INITRC_USERLAND does not name a userland: see docs/test-images.md");
    folder_ = folder;
    requireQemu("kernel-binder");
    scratch_.write("root/system/etc/init/test.rc", kScript);
    scratch_.write("root/system/etc/prop.default",
                   "ro.debuggable=1\nro.actionable_compatible_property.enabled=true\n");
  }

  const Scratch& scratch() const { return scratch_; }
  bool has(std::string_view path) const { return exists(cat(folder_, '/', path)); }

  /// `questions` are further lines for the shell.
  void pack(std::string_view script, std::string_view questions = "") const {
    scratch_.write("root/system/etc/session.sh",
                   cat(kSession, questions, "\nsetprop sys.powerctl shutdown\n"));
    const Finished packed =
        run({"sh", "-ec", cat("cd \"$0\"", kGatherRoot, script), scratch_.path(), folder_,
             tool("rcexec"), buildPath("kernel-binder/modules")});
    REQUIRE_MESSAGE(packed.status == 0, packed.err);
  }

  /// Gives the files of system.img their labels, as Android's build does.
  void labelDisk() const {
    const selinux::Labels labels(
        Strings{scratch_.path("root/system/etc/selinux/plat_file_contexts"),
                scratch_.path("root/vendor/etc/selinux/vendor_file_contexts"),
                scratch_.write("apex_contexts", R"(
/system/apex/runtime/bin/linker64 u:object_r:system_linker_exec:s0
/system/apex/runtime/lib64(/.*)? u:object_r:system_lib_file:s0
)")},
        failOnWarning);
    const std::string files = run({"find", scratch_.path("root"), "-printf", "%y/%P\\n"}).out;
    std::string commands;
    for (const std::string_view line : split(trim(files), '\n')) {
      const std::string path(line.substr(1));
      const mode_t type = line[0] == 'd' ? S_IFDIR : line[0] == 'l' ? S_IFLNK : S_IFREG;
      commands += cat("ea_set ", path, " security.selinux ", labels.lookup(path, type), "\\000\n");
    }
    const Finished labelled = run({"/sbin/debugfs", "-w", "-f", scratch_.write("labels", commands),
                                   scratch_.path("system.img")});
    REQUIRE_MESSAGE(labelled.status == 0, labelled.err);
  }

  /// Boots it, types at the stock console service, and checks that all is `expected` there.
  std::string check(Strings expected, std::string_view kernelArguments = "",
                    const Strings& disks = {}) const {
    const std::string keyboard = scratch_.path("keyboard");
    REQUIRE((exists(keyboard) || ::mkfifo(keyboard.c_str(), 0600) == 0));
    const UniqueFd keys = must(openFile(keyboard, O_RDWR));
    Strings command = {"env",
                       "INITRC_KERNEL=" + buildPath("kernel-binder/vmlinuz"),
                       sourcePath("scripts/run-qemu"),
                       scratch_.path("initramfs.cpio"),
                       cat("security=selinux loglevel=7 ", kernelArguments),
                       "-m",
                       "1024",
                       "-cpu",
                       "max"};
    for (const std::string& disk : disks)
      command.insert(command.end(), {"-drive", "if=virtio,format=raw,file=" + scratch_.path(disk)});
    Process qemu([&] {
      ::dup2(keys.get(), STDIN_FILENO);
      return execute(command);
    });
    const auto shows = [&](std::string_view text) { return contains(qemu.out(), text); };
    eventually(
        [&] { return shows("boot is through") || shows("reboot: ") || shows("Kernel panic"); },
        std::chrono::seconds(200));
    REQUIRE_MESSAGE(shows("started 'console'"), qemu.out());
    must(writeAll(keys.get(), ". /system/etc/session.sh\n"));

    std::string console = Guest::consoleOf(qemu);
    expected.insert(
        expected.end(),
        {"I am shell in u:r:shell:s0, Enforcing", "test    : logged-line",
         "manager: [android.os.IServiceManager]", "context: u:object_r:", "u:r:init:s0 init",
         "u:r:ueventd:s0 ueventd", "u:r:logd:s0 logd", "u:r:servicemanager:s0 servicemanager",
         "witnesses before: 0", "'servicemanager' was killed by signal 9",
         "witness : onrestart-ran", "Service manager: found", "reboot: Power down"});
    for (const std::string& seen : expected) CHECK_MESSAGE(contains(console, seen), seen);
    CHECK(!contains(console, "cannot label"));
    MESSAGE(console);
    return console;
  }

 private:
  std::string folder_;
  Scratch scratch_;
};

}  // namespace

TEST_CASE("a real Android userland runs under its own policy") {
  const Userland userland;
  userland.pack(kPackAsRamdisk);
  userland.check({});
}

TEST_CASE("a real Android userland runs from its disks behind the stock first stage") {
  const Userland userland;
  if (!userland.has("ramdisk/init")) skip("the userland has no ramdisk/init");
  const Scratch& scratch = userland.scratch();
  scratch.write("root/vendor/etc/fstab.test", R"(
/dev/block/vda /system ext4 ro wait,first_stage_mount
/dev/block/vdc /data ext4 noatime,nosuid,nodev wait,check
)");
  scratch.write("root/system/etc/init/vold.rc", kVoldService);
  scratch.write("root/vendor/build.prop", "sys.not.the.vendors=1\n");
  scratch.write("root/vendor/etc/init/board.rc", R"(
on fs
    mount_all /vendor/etc/fstab.test
on boot
    mkdir /data/vendor/board
    write /data/misc/board 1
on property:sys.not.the.vendors=1
    start witness
)");
  userland.pack(kPackAsDisks, R"sh(
echo "data: $(getprop ro.crypto.state) on $(grep ' /data ' /proc/mounts | cut -d' ' -f1)"
echo "user 0: $(ls -d /data/user_de/0)"
echo "left over: $(grep -c debug_ramdisk /proc/mounts)"
echo "libc: $(grep -o -m1 '/[^ ]*/libc.so' /proc/self/maps)"
echo "linker: $(grep -m1 -o 'namespace.com_android_runtime.isolated' /linkerconfig/ld.config.txt)"
)sh");
  userland.labelDisk();
  // The vendor's file_contexts take the third disk for /data.
  scratch.write("spare.img", std::string(4096, '\0'));
  userland.check(
      {"init first stage started!", "Switching root to '/system'",
       "'/system/bin/e2fsck' ended with status 1: e2fsck 1.", "user 0: /data/user_de/0",
       "data: unsupported on /dev/block/vdc", "left over: 0",
       "libc: /apex/com.android.runtime/lib64/bionic/libc.so",
       "linker: namespace.com_android_runtime.isolated", "u:r:vendor_init:s0 vendor_init",
       "/vendor/build.prop:1: avc: denied { set } for property=sys.not.the.vendors",
       "cannot open '/data/misc/board': Permission denied",
       "board.rc:7: the policy does not let vendor_init read 'sys.not.the.vendors'"},
      "androidboot.hardware=test enforcing=1", {"system.img", "spare.img", "data.img"});
}

TEST_CASE("a real Android userland encrypts its /data by the emulator's fstab") {
  const Userland userland;
  if (!userland.has("ramdisk/init") || !userland.has("vendor/etc/fstab.ranchu"))
    skip("the userland is not the emulator's");
  const Scratch& scratch = userland.scratch();
  scratch.write("root/system/etc/init/vold.rc", kVoldService);
  scratch.write("root/vendor/etc/init/board.rc", R"(
on fs
    mount_all
on boot
    mkdir /data/vendor/board 0700 root root encryption=Require
)");
  userland.pack(cat(kAddEncryption, kPackAsDisks), R"sh(
echo "data: $(getprop ro.crypto.state) by $(getprop ro.crypto.type)"
echo "metadata: $(grep ' /metadata ' /proc/mounts | cut -d' ' -f3)"
echo "boots: $(cat /data/local/tmp/boots)."
echo -n a-plain-secret >>/data/local/tmp/boots
)sh");
  userland.labelDisk();
  scratch.write("spare.img", std::string(4096, '\0'));
  for (const char* earlier : {"boots: .", "boots: a-plain-secret."}) {
    const std::string console =
        userland.check({"data: encrypted by file", "metadata: ext4", earlier},
                       "androidboot.hardware=test enforcing=1",
                       {"system.img", "spare.img", "data.img", "metadata.img"});
    CHECK(contains(console, "formatting '") == !contains(earlier, "secret"));
    CHECK(!contains(console, "cannot encrypt"));
    CHECK(!contains(console, "tune2fs'"));
  }

  CHECK(!contains(scratch.read("data.img"), "a-plain-secret"));
  const auto hasPolicy = [&](std::string_view path) {
    const Finished listed =
        run({"/sbin/debugfs", "-R", cat("stat ", path), scratch.path("data.img")});
    REQUIRE_MESSAGE(contains(listed.out, "Type: directory"), listed.err);
    return contains(listed.out, " c (28)") || contains(listed.out, " c (40)");
  };
  for (const char* path : {"/misc", "/system", "/vendor", "/user_de/0"})
    CHECK_MESSAGE(hasPolicy(path), path);
  for (const char* path : {"/unencrypted", "/user_de", "/apex"})
    CHECK_MESSAGE(!hasPolicy(path), path);
}

}  // namespace rc::test

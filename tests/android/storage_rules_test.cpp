#include "android/fixtures.h"
#include "linux/slow_commands.h"
#include "storage/boot_message.h"
#include "storage/file_encryption.h"
#include "storage/shortfalls.h"
#include "storage/vdc.h"
#include "vm/data_encryption.h"

namespace rc::test {
namespace {

storage::Entry entryOf(std::string_view line) {
  return must(storage::parseFstab(line, "/f", "_a")).front();
}

property::Store storeWith(std::initializer_list<property::Setting> settings) {
  property::Store store;
  for (const auto& [name, value] : settings) store.assign(name, value);
  return store;
}

/// Without the program's folder, and with empty words shown.
std::string lineOf(storage::Command command) {
  for (std::string& word : command) word = word.empty() ? "''" : word;
  return join(command, " ").substr(std::string_view("/system/bin/").size());
}

}  // namespace

TEST_CASE("what cannot be done with an fstab entry depends on the level and the first stage") {
  using storage::FirstStage;
  const auto of = [](const char* typeAndFlags, int api, FirstStage stage = FirstStage::Stock) {
    Strings found;
    for (const auto& each :
         storage::shortfallsOf(entryOf(cat("d /m ", typeAndFlags)), {api}, stage))
      found.push_back(
          cat(each.effect == storage::Shortfall::Effect::NotMounted ? "!" : "", each.flag));
    return join(found, " ");
  };
  CHECK(of("ext4 ro logical,avb=vbmeta,first_stage_mount", 34).empty());
  CHECK(of("ext4 ro logical,avb=vbmeta,first_stage_mount", 34, FirstStage::Own) == "!avb !logical");
  CHECK(of("ext4 ro logical,avb", 34) == "!avb");
  CHECK(of("emmc defaults avb=boot,first_stage_mount", 34, FirstStage::Own).empty());
  CHECK(of("f2fs rw formattable,fileencryption=ice,keydirectory=/k,checkpoint=fs", 34).empty());
  CHECK(of("ext4 rw fileencryption=ice,keydirectory=/k", 27) == "!keydirectory");
  CHECK(of("ext4 rw formattable,forceencrypt=footer", 26) == "formattable");
  CHECK(of("ext4 rw formattable", 22).empty());
  CHECK(storage::shortfallsOf(entryOf("d / ext4 ro wait,avb"), {28}, FirstStage::Stock).empty());
  CHECK(of("ext4 rw forceencrypt=footer", 33) == "!forceencrypt");
  CHECK(of("swap defaults zramsize=1,zram_backingdev_size=1G", 34) == "zram_backingdev_size");
}

TEST_CASE("vdc gets the arguments that each level's vold counts on") {
  const auto entry = entryOf("/dev/u /data f2fs rw fileencryption,keydirectory=/k");
  const auto level = [](int api, const char* build = "") {
    return storage::Level::of(api, storeWith({{"ro.build.id", build}}));
  };
  const auto mount = [&](storage::Level at) {
    return lineOf(storage::mountThroughVold(entry, at));
  };
  CHECK(mount(level(28)) == "vdc cryptfs mountFstab /data");
  CHECK(mount(level(33)) == "vdc cryptfs mountFstab /dev/u /data");
  CHECK(mount(level(34)) == "vdc cryptfs mountFstab /dev/u /data ''");
  CHECK(mount(level(36)) == "vdc cryptfs mountFstab /dev/u /data false ''");

  const auto encrypt = [](const storage::Entry& what, storage::Level at) {
    const std::string line = lineOf(storage::encryptThroughVold(what, storage::Contents::Keep, at));
    REQUIRE(line.starts_with("vdc cryptfs encryptFstab "));
    return line.substr(line.find('/'));
  };
  CHECK(encrypt(entry, level(28)) == "/data");
  CHECK(encrypt(entry, level(30)) == "/dev/u /data");
  CHECK(encrypt(entry, level(31)) == "/dev/u /data false f2fs");
  CHECK(encrypt(entry, level(34)) == "/dev/u /data false f2fs ''");
  CHECK(encrypt(entry, level(35, "AP3A.241005.015")) == "/dev/u /data false f2fs false ''");
  CHECK(encrypt(entry, level(35, "AP4A.250105.002")) == "/dev/u /data false f2fs false 0 ''");
  CHECK(encrypt(entry, level(35, "BP1A.250305.019")) == "/dev/u /data false f2fs false 0 '' ''");
  CHECK(encrypt(entry, level(35, "BD4A.250405.003")) == "/dev/u /data false f2fs false 0 ''");
  CHECK(encrypt(entry, level(35, "BP22.250325.007")) == "/dev/u /data false f2fs false 0 '' ''");
  const auto several = entryOf(
      "/dev/u /data f2fs rw length=8192,device=zoned:/dev/null,device=exp:/absent,"
      "device=exp_alias:/dev/zero");
  CHECK(encrypt(several, level(36)) == "/dev/u /data false f2fs true 8192 /dev/null /dev/zero 0 1");
}

TEST_CASE("a file system is made with the level's options") {
  const property::Store properties = storeWith({{"external_storage.casefold.enabled", "1"}});
  const auto made = [&](const char* line, int api) {
    Strings lines;
    for (const auto& command :
         must(storage::formatCommands(entryOf(line), 1 << 20, {api}, properties)))
      lines.push_back(lineOf(command));
    return join(lines, "; ");
  };
  CHECK(made("d /cache ext4 rw wait", 30) ==
        "mke2fs -t ext4 -b 4096 d 256; e2fsdroid -e -a /cache d");
  CHECK(
      made("d /data ext4 rw encryptable=footer", 28).starts_with("mke2fs -t ext4 -b 4096 d 252;"));
  CHECK(made("d /cache ext4 rw wait", 33).starts_with("mke2fs -t ext4 -b 4096 -I 512 d 256;"));
  CHECK(made("d /data f2fs rw length=8192", 29) == "make_f2fs -g android d 2");
  CHECK(made("d /data f2fs rw fscompress", 33) ==
        "make_f2fs -g android -O project_quota,extra_attr -O casefold -C utf8 -O compression -O "
        "extra_attr d 256");
  CHECK(!storage::formatCommands(entryOf("d /m vfat rw wait"), 1 << 20, {33}, properties));
}

TEST_CASE("only a device that begins with 4 KiB of zeros or of ones is blank") {
  const Scratch disks;
  CHECK(storage::isBlank(disks.write("zeros", std::string(4096, '\0') + "data")));
  CHECK(storage::isBlank(disks.write("ones", std::string(4096, '\xFF'))));
  CHECK(!storage::isBlank(disks.write("last", std::string(4095, '\0') + '\xFF')));
  CHECK(!storage::isBlank(disks.write("short", std::string(4095, '\0'))));
  CHECK(!storage::isBlank(disks.path("absent")));
}

TEST_CASE("a policy's defaults follow the level that the device came with") {
  const auto read = [](const char* text, int firstApi) {
    const storage::Policy policy = must(storage::parsePolicy(text, firstApi));
    return cat('v', policy.version, ' ', int{policy.contentsMode}, '/', int{policy.namesMode}, ' ',
               int{policy.flags});
  };
  CHECK(read("software", 0) == "v1 1/4 0");
  CHECK(read("ice:aes-256-heh", 26) == "v1 127/126 2");
  CHECK(read("aes-256-xts:aes-256-cts:v1", 30) == "v1 1/4 2");
  CHECK(read("adiantum", 30) == "v2 9/9 6");
  CHECK(read("::v2+inlinecrypt_optimized+wrappedkey_v0", 29) == "v2 1/4 10");
  CHECK_CONTAINS(errorOf(storage::parsePolicy("rot13", 30)), "'rot13' is not a mode");
  CHECK_CONTAINS(errorOf(storage::parsePolicy("::v3", 30)), "'v3' is not a flag");
}

TEST_CASE("older levels know by its name whether a directory is encrypted") {
  using Need = storage::DirectoryRule::Need;
  CHECK(storage::inferRule("/data/misc", {24}).need == Need::Require);
  CHECK(storage::inferRule("/data/misc/wifi", {24}).need == Need::None);
  CHECK(storage::inferRule("/cache", {24}).need == Need::None);
  CHECK(storage::inferRule("/data/apex", {28}).need == Need::Require);
  CHECK(storage::inferRule("/data/apex", {29}).need == Need::None);
  CHECK(storage::inferRule("/data/media/obb", {29}).need == Need::Attempt);
  CHECK(storage::inferRule("/data/per_boot", {29}).key == storage::Key::PerBoot);
}

TEST_CASE("a reboot leaves the level's message for the bootloader") {
  const Scratch disks;
  const property::Store dynamic = storeWith({{"ro.boot.dynamic_partitions", "true"}});
  const auto after = [&](const char* command, int api, const property::Store& properties = {},
                         std::string before = "") {
    before.resize(2048);
    const std::string misc = disks.write("misc", before + "slots");
    if (const auto message = storage::BootMessage::forPowerCommand(command, {api}, properties))
      must(message->writeTo(misc));
    const std::string bytes = disks.read("misc");
    CHECK(bytes.substr(2048) == "slots");
    return cat(bytes.c_str(), '|', bytes.c_str() + 64);
  };
  CHECK(after("reboot,bootloader", 26) == "bootonce-bootloader|");
  CHECK(after("reboot,bootloader", 25) == "|");
  CHECK(after("reboot,fastboot", 30) == "bootonce-bootloader|");
  CHECK(after("reboot,fastboot", 30, dynamic) == "boot-recovery|recovery\n--fastboot\n");
  CHECK(after("reboot,sideload", 29) == "boot-recovery|recovery\n--sideload\n");
  CHECK(after("reboot,sideload-auto-reboot", 29) ==
        "boot-recovery|recovery\n--sideload_auto_reboot\n");
  CHECK(after("reboot,recovery", 29) == "|");
  CHECK(after("reboot,recovery", 30) == "boot-recovery|");
  CHECK(after("reboot,quiescent", 33) == "boot-quiescent|");
  CHECK(after("reboot,ota,quiescent", 34) == "|");
  CHECK(after("reboot,ota,quiescent", 35) == "boot-quiescent|");
  CHECK(after("shutdown,recovery", 35) == "|");

  const std::string script = std::string(64, '\0') + "kept";
  CHECK(after("reboot,recovery", 30, {}, script) == "boot-recovery|kept");
  CHECK(after("reboot,recovery", 30, {}, "pending") == "pending|");
  CHECK(after("reboot,recovery", 30, {}, std::string(32, '\xFF')) == "boot-recovery|");
  CHECK(after("reboot,sideload", 30, {}, "pending") == "boot-recovery|recovery\n--sideload\n");
}

TEST_CASE("each level has its own way to announce an encrypted disk") {
  const auto text = [](const vm::DataNews& news) {
    std::string all;
    for (const auto& [name, value] : news.settings) all += cat(name, '=', value, ' ');
    return cat(all, news.event);
  };
  const auto after = [&](vm::DataEncryption found, int api) {
    return text(vm::newsAfterMountAll(found, {api}));
  };
  using enum vm::DataEncryption;
  CHECK(after(DiskLocked, 19) == "ro.crypto.state=encrypted vold.decrypt=1 ");
  CHECK(after(DiskLocked, 21) ==
        "ro.crypto.state=encrypted vold.decrypt=trigger_default_encryption ");
  CHECK(after(DiskLocked, 24) == "ro.crypto.state=encrypted ro.crypto.type=block defaultcrypto");
  CHECK(after(DiskPending, 23) == "vold.decrypt=trigger_encryption ");
  CHECK(after(DiskPending, 24) == "encrypt");

  const auto mount = [&](const char* source, const char* target, int api) {
    const std::string_view words[] = {"mount", "ext4", source, target};
    const language::Operand flags[] = {language::Operand::of(language::Operand::Kind::Flags, 6)};
    return text(vm::newsAfterMount({words, flags}, {api}));
  };
  CHECK(mount("mtd@userdata", "/data", 15) == "ro.crypto.state=unencrypted nonencrypted");
  CHECK_CONTAINS(mount("/dev/u", "/data", 14), "fs_real_blkdev=/dev/u ");
  CHECK_CONTAINS(mount("/dev/u", "/data", 14), "fs_flags=0x00000006 ");
  CHECK(mount("/dev/u", "/cache", 15).empty());
  CHECK(mount("/dev/u", "/data", 10).empty());
  CHECK(mount("/dev/u", "/data", 16).empty());
}

TEST_CASE("init leaves a recursive restorecon to another process however it is spelt") {
  const Scratch root;
  const selinux::Labels labels(Strings{root.write("contexts", "/data u:object_r:data:s0\n")},
                               failOnWarning);
  const auto isHandedOff = [&](language::Op op, int64_t flags) {
    const language::Operand operands[] = {
        language::Operand::of(language::Operand::Kind::Flags, flags)};
    const language::Arguments arguments({}, operands);
    return os::slowPartOf({op, arguments}, os::Habitat::Machine, 34, {}, labels) != nullptr;
  };
  CHECK(isHandedOff(language::Op::Restorecon, language::flag::kRecursive));
  CHECK(isHandedOff(language::Op::RestoreconRecursive, language::flag::kRecursive));
  CHECK(!isHandedOff(language::Op::Restorecon, 0));
}

}  // namespace rc::test

#include <algorithm>
#include <map>

#include "fixtures.h"
#include "image/device_tree.h"
#include "image/file_contexts.h"
#include "image/platform_facts.h"
#include "language/ueventd_script.h"

namespace rc::test {
namespace {

/// "device's path < source" for each installed script.
Strings installsOf(const Folder& folder) {
  Strings installs;
  for (const auto& file : must(image::DeviceTree::read({folder.path()})).inventory.installed) {
    if (!file.devicePath.ends_with(".rc") || file.variants.empty()) continue;
    installs.push_back(cat(file.recovery ? "recovery:" : "", file.devicePath, " < ",
                           file.hostPath.substr(file.hostPath.rfind('/') + 1)));
  }
  std::ranges::sort(installs);
  return installs;
}

TEST_CASE_FIXTURE(Folder, "every way of installing a script is read") {
  copyTree();
  const Strings expected = {"/vendor/etc/init/blobd.rc < ",
                            "/vendor/etc/init/dual_sim.rc < dual_sim.rc",
                            "/vendor/etc/init/hw/init.phone.rc < board.rc",
                            "/vendor/etc/init/hw/init.phone.usb.rc < usb.rc",
                            "/vendor/etc/init/lights.rc < lights.rc",
                            "/vendor/etc/init/single_sim.rc < single_sim.rc",
                            "/vendor/etc/ueventd.rc < ueventd.phone.rc",
                            "recovery:/init.recovery.phone.rc < init.recovery.phone.rc"};
  CHECK(installsOf(*this) == expected);
  write("device.mk", "\xEF\xBB\xBF" + join(split(read("device.mk"), '\n'), "\r\n"));
  CHECK(installsOf(*this) == expected);
}

TEST_CASE_FIXTURE(Folder, "prebuilts and copied folders are read") {
  layOut(R"(--- Android.bp
folder = "init"
prebuilt_etc { name: "a", src: "a.rc", filename: "b.rc", sub_dir: folder, device_specific: true }
--- Android.mk
LOCAL_PATH := $(call my-dir)
LOCAL_MODULE := daemon
LOCAL_INIT_RC := a.rc
include $(BUILD_EXECUTABLE)
--- device.mk
PRODUCT_PACKAGES += a daemon
PRODUCT_COPY_FILES += $(call find-copy-subdir-files,*.rc,$(LOCAL_PATH)/root,root) \
    system/core/a.rc:root/other.rc
--- a.rc
--- root/init.x.rc)");
  CHECK(installsOf(*this) == Strings{"/init.x.rc < init.x.rc", "/odm/etc/init/b.rc < a.rc",
                                     "/other.rc < ", "/system/etc/init/a.rc < a.rc"});
}

TEST_CASE("branches name their levels") {
  const std::map<std::string, int> levels = {{"cm-11.0", 19},      {"cm-14.1", 25},
                                             {"lineage-17.1", 29}, {"lineage-19.1", 32},
                                             {"lineage-21", 34},   {"android-8.1.0_r81", 27}};
  for (const auto& entry : levels) CHECK(image::levelOfBranch(entry.first) == entry.second);
  CHECK_FALSE(image::levelOfBranch("main"));
}

TEST_CASE("a plain path in file_contexts wins over a later pattern") {
  image::FileContexts contexts;
  contexts.add(
      "/vendor/bin/a\\.b -- u:object_r:a:s0\n/vendor(/.*)? u:object_r:first:s0\n"
      "/vendors?/bin/.* u:object_r:last:s0\n/broken( u:object_r:x:s0\n",
      true);
  CHECK(contexts.lookUp("/vendor/bin/a.b")->type == "a");
  CHECK(contexts.lookUp("/vendor/bin/c")->type == "last");
  CHECK_FALSE(contexts.lookUp("/broken("));
}

TEST_CASE("no pattern of file_contexts is ruled out by text that a path need not have") {
  const std::pair<const char*, const char*> matches[] = {
      {"/(vendor|system/vendor)/bin/hw/lights", "/system/vendor/bin/hw/lights"},
      {"/vendor/bin/modems?", "/vendor/bin/modem"},
      {"/vendor/bin/modem(_loader)?d", "/vendor/bin/modemd"},
      {"/vendor/bin/aa{0,1}bcdefg", "/vendor/bin/abcdefg"},
      {"/vendor/bin/ab+cdefgh", "/vendor/bin/abbbcdefgh"},
      {"/vendor/bin/first|/odm/bin/second", "/odm/bin/second"},
      {"/vendor/bin/[]abcdefg(]x", "/vendor/bin/(x"},
      {"/vendor/bin/[[:digit:]abcdefg]x", "/vendor/bin/7x"},
      {"/vendor/bin/a\\.b\\d\\+c", "/vendor/bin/a.b7+c"},
      {"/vendor/bin/\\x41bcdefg", "/vendor/bin/Abcdefg"},
      {"/vendor(?i)/bin/upper", "/vendor/bin/UPPER"},
      {"/dev/mtk-\\b(msdc|ufs)\\b/boot", "/dev/mtk-ufs/boot"},
      {"/a", "/a"}};
  for (const auto& match : matches) {
    INFO(std::string(match.first));
    image::FileContexts contexts;
    contexts.add(cat(match.first, " u:object_r:own:s0"), true);
    CHECK(contexts.lookUp(match.second));
    CHECK_FALSE(contexts.lookUp(cat(match.second, "/below")));
  }
}

TEST_CASE("the platform's facts follow the level") {
  using image::PlatformFacts;
  CHECK(PlatformFacts(34).raises("load_bpf_programs"));
  CHECK_FALSE(PlatformFacts(35).raises("load_bpf_programs"));
  CHECK(PlatformFacts(19).eventsAfter("").back() == "boot");
  CHECK(PlatformFacts(33).vendorAccess("usb_control_prop") == PlatformFacts::Access::Set);
  CHECK(PlatformFacts(33).vendorAccess("system_prop") == PlatformFacts::Access::None);
}

TEST_CASE("ueventd's language is read as ueventd reads it") {
  const SourceFile file("ueventd.rc", R"(uevent_socket_rcvbuf_size 16M
subsystem sound
    devname uevent_devname
    dirname /dev/snd
/dev/a* 0660 system audio no_fnm_pathname
    dirname /dev/late
/sys/b/* level 0664 root 1000
)");
  Diagnostics faults;
  const auto script = language::readUeventdScript(file, language::Environment({34}), faults);
  CHECK(script.receiveBufferBytes == 16 << 20);
  CHECK(script.subsystems.at(0).directory == "/dev/snd");
  CHECK(script.nodes.at(0).mode == 0660);
  CHECK(script.nodes.at(0).group == language::Id{1005});
  CHECK(script.attributes.empty());
  REQUIRE(faults.size() == 2);
  CHECK(faults[0].rule == "wrong-section");
  CHECK(faults[1].rule == "unknown-user-or-group");
}

}  // namespace
}  // namespace rc::test

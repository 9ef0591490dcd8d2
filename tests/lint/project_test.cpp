#include "fixtures.h"

namespace rc::test {
namespace {

struct Tree : Folder {
  Tree() { copyTree(); }
};

TEST_CASE_FIXTURE(Tree, "a sound tree with variants and recovery draws nothing") {
  const Finished done = rclint({"."});
  CHECK(done.status == 0);
  CHECK(done.out.empty());
  CHECK_CONTAINS(done.err, "API 33 to 36 (PRODUCT_SHIPPING_API_LEVEL in device.mk");
}

TEST_CASE_FIXTURE(Tree, "a board file that shadows a module's service is found") {
  append("rootdir/usb.rc", "service vendor.lights /vendor/bin/hw/lights.acme\n class hal\n");
  CHECK(findings() == Strings{"lights/lights.rc:1 error duplicate-service"});
}

TEST_CASE_FIXTURE(Tree, "a tree's data files inform the rules") {
  append("rootdir/board.rc", R"(    chown vendor_tunr /dev/tuner
    setprop ro.vendor.panel.density 440
    setprop sys.tuner 1
    start lights
    exec /vendor/bin/lights.acme
    exec u:r:nowhere:s0 -- /vendor/bin/modemd
)");
  append("rootdir/ueventd.phone.rc", "/sys/class/tuner 0660 system system\n");
  CHECK(findings() == Strings{"rootdir/board.rc:7 error unknown-user-or-group",
                              "rootdir/board.rc:8 warning read-only-property-reset",
                              "rootdir/board.rc:9 warning vendor-sets-platform-property",
                              "rootdir/board.rc:10 warning undefined-service",
                              "rootdir/board.rc:11 warning missing-executable",
                              "rootdir/board.rc:12 warning unknown-seclabel",
                              "rootdir/ueventd.phone.rc:3 error wrong-argument-count"});
}

TEST_CASE_FIXTURE(Tree, "a script that no makefile installs is missed by its import") {
  write("rootdir/init.phone.power.rc", "on boot\n start adbd\n");
  append("rootdir/usb.rc", "import /vendor/etc/init/hw/init.phone.power.rc\n");
  CHECK(findings() == Strings{"rootdir/usb.rc:3 warning missing-import"});
  write(".rclint.yaml", "install:\n  rootdir/init.*.rc: /vendor/etc/init/hw/\n");
  CHECK(findings() == Strings{});
}

TEST_CASE_FIXTURE(Tree, "an upgrade says what is new and a branch gives the level") {
  append("rootdir/usb.rc", "    remount_userdata\n");
  CHECK(findings() == Strings{});
  CHECK_CONTAINS(rclint({"--api", "36", "."}).out, "(new since API 33) [keyword-not-in-api]");
  write(".git/HEAD", "ref: refs/heads/lineage-22.1\n");
  CHECK_CONTAINS(rclint({"."}).err, "API 35 (the branch 'lineage-22.1')");
  CHECK(findings() == Strings{});
  append("rootdir/usb.rc", "on userspace-reboot-requested\n    stop adbd\n");
  CHECK(findings() == Strings{});
  write(".git/HEAD", "ref: refs/heads/lineage-23.0\n");
  CHECK(findings().front() == "rootdir/usb.rc:3 error keyword-not-in-api");
}

TEST_CASE_FIXTURE(Folder, "folders that include each other are one project") {
  layOut(R"(--- phone/device.mk
$(call inherit-product, device/acme/common/common.mk)
PRODUCT_COPY_FILES += $(LOCAL_PATH)/b.rc:vendor/etc/init/b.rc
--- phone/b.rc
service vendor.a /vendor/bin/a
--- common/common.mk
PRODUCT_COPY_FILES += $(LOCAL_PATH)/a.rc:vendor/etc/init/a.rc
--- common/a.rc
service vendor.a /vendor/bin/a)");
  const Strings duplicate = {"phone/b.rc:1 error duplicate-service"};
  CHECK(findings({"phone", "common"}) == duplicate);
  CHECK(findings() == duplicate);
  write("phone/device.mk", "PRODUCT_COPY_FILES += $(LOCAL_PATH)/b.rc:vendor/etc/init/b.rc\n");
  CHECK(findings({"phone", "common"}) == Strings{});
}

TEST_CASE_FIXTURE(Folder, "a build's output is an image with a recovery of its own") {
  layOut(R"(--- previous_build_config.mk
--- system/build.prop
ro.build.version.sdk=28
--- root/init.rc
on init
    start stranger
--- obj/ETC/init.broken.rc
nonsense
--- recovery/root/init.rc
on init
    start other)");
  CHECK(findings() == Strings{"recovery/root/init.rc:2 warning undefined-service",
                              "root/init.rc:2 warning undefined-service"});
}

TEST_CASE_FIXTURE(Folder, "a dump's nested layout and a lone partition are understood") {
  layOut(R"(--- system/system/etc/init/hw/init.rc
on init
    start extra
--- system/system/system_ext/etc/init/extra.rc
service extra /system_ext/bin/extra
--- vendor/etc/init/a.rc
on init
    start stranger)");
  CHECK(findings() == Strings{"vendor/etc/init/a.rc:2 warning undefined-service"});
  CHECK_CONTAINS(rclint({"vendor"}).err, "partial image");
  CHECK(findings({"vendor"}) == Strings{});
}

TEST_CASE_FIXTURE(Folder, "a folder without scripts is a usage error") {
  write("bazel.rc", "build --jobs=4\n");
  write("app.rc", "#include \"resource.h\"\nIDI_APP ICON \"app.ico\"\n");
  const Finished done = rclint({"."});
  CHECK(done.status == 2);
  CHECK_CONTAINS(done.err, "no init script");
  CHECK(rclint({"absent.rc"}).status == 2);
}

TEST_CASE_FIXTURE(Folder, "the flags of host_init_verifier work") {
  write("v/etc/init/a.rc",
        "on boot\n chown vendor_a /dev/a\n chown vendor_b /dev/b\n setprop vendor.n x\n");
  write("passwd", "vendor_a::2901:2901::/:/bin/sh\n");
  write("contexts", "vendor.n u:object_r:vendor_n_prop:s0 exact int\n");
  const Strings refused = {"v/etc/init/a.rc:3 error unknown-user-or-group",
                           "v/etc/init/a.rc:4 error property-type"};
  CHECK(findings({"-p", "passwd", "--property-contexts=contexts", "v/etc/init/a.rc"}) == refused);
  CHECK(findings({"-p", "passwd", "--property_contexts=contexts", "--out_vendor", "v"}) == refused);
}

TEST_CASE_FIXTURE(Folder, "any number of threads gives the same output") {
  Strings files;
  for (int i = 0; i < 60; ++i) {
    std::string script = cat("import /vendor/etc/init/hw/more", i % 7, ".rc\n");
    for (int j = 0; j < 20; ++j) {
      script += cat("service s", i * j, " /vendor/bin/s", j, "\n class mian\non boot\n start t", j,
                    "\n chmod g+w /data/a", i, "\n setprop dalvik.vm.usejit yes\n");
    }
    files.push_back(write(cat("vendor/etc/init/", i, ".rc"), script));
  }
  write("vendor/etc/selinux/vendor_file_contexts", "/vendor/bin/s.* u:object_r:vendor_file:s0\n");
  for (Strings words : {Strings{"."}, files}) {
    words.insert(words.begin(), {"--jobs=1", "--pedantic", "--format=github"});
    const Finished alone = rclint(words);
    CHECK(split(alone.out, '\n').size() > 2400);
    words.front() = "--jobs=8";
    const Finished together = rclint(words);
    CHECK(together.status == 1);
    CHECK((together.out == alone.out));
    CHECK(together.err == alone.err);
  }
  CHECK_CONTAINS(rclint({"--jobs=8", "--stdin-name=a.rc", "--timings", "-"}).err, "bad-mode took ");
}

TEST_CASE_FIXTURE(Folder, "standard input is checked under a name") {
  const Finished done = run({"sh", "-c", "echo 'on boot now' | \"$0\" --stdin-name \"$1\" -",
                             tool("rclint"), path("new.rc")});
  CHECK(done.status == 1);
  CHECK_CONTAINS(done.out, "new.rc:1:9: error");
}

}  // namespace
}  // namespace rc::test

#include "language/unsupported.h"

#include "fixtures.h"
#include "support/files.h"

namespace rc::test {
namespace {

constexpr std::string_view kImageBeyondRcexec = R"(--- system/build.prop
ro.build.version.sdk=34
--- system/etc/init/hw/init.rc
on init
    verity_update_state
    chomd 0644 /a
    setprop sys.powerctl reboot,recovery
service audio /system/bin/audio
    onrestart setprop sys.powerctl reboot,userspace
    task_profiles Plain Absent
    writepid /dev/cpuset/foreground/tasks
--- system/etc/init/hw/unread.rc
on init
    verity_update_state
--- system/etc/task_profiles.json
{"Profiles": [{"Name": "Plain", "Actions": [{"Name": "SetTimerSlack"}]},
              {"Name": "Urgent", "Actions": [{"Name": "SetSchedulerPolicy"}]}],
 "AggregateProfiles": [{"Name": "ProcessCapacityHigh", "Profiles": ["Plain", "Urgent"]}]}
--- vendor/etc/fstab.board
# /dev/old /old ext4 ro avb
system /system ext4 ro wait,slotselect,avb=vbmeta,logical,first_stage_mount
/dev/oem /oem ext4 ro wait,avb
/dev/extra /extra ext4 ro nofail,avb
not an entry
/dev/data /data f2fs rw formattable,fileencryption=aes,keydirectory=/metadata/vold
/dev/block/zram0 none swap defaults zramsize=1,zram_backingdev_size=1M)";

TEST_CASE_FIXTURE(Folder, "--unsupported lists what rcexec lacks and nothing else") {
  layOut(kImageBeyondRcexec);
  CHECK(findings({"--unsupported", "--pedantic", "."}) ==
        Strings{"system/etc/init/hw/init.rc:2 warning unsupported-command",
                "system/etc/init/hw/init.rc:6 warning unsupported-command",
                "system/etc/init/hw/init.rc:8 warning unsupported-task-profile",
                "vendor/etc/fstab.board:2 note unsupported-fstab-entry",
                "vendor/etc/fstab.board:2 note unsupported-fstab-entry",
                "vendor/etc/fstab.board:3 error unsupported-fstab-entry",
                "vendor/etc/fstab.board:4 warning unsupported-fstab-entry",
                "vendor/etc/fstab.board:7 warning unsupported-fstab-entry"});
  const Finished listed = rclint({"--unsupported", "."});
  CHECK(listed.status == 1);
  CHECK_CONTAINS(listed.out,
                 "fstab.board:3:28: error: 'avb' is not supported: rcexec has no "
                 "verified boot, so '/oem' is not mounted [");
  for (const char* format : {"sarif", "github", "gitlab"})
    CHECK_CONTAINS(rclint({"--unsupported", "--format", format, "."}).out, "fstab.board");
  CHECK(!contains(rclint({"--pedantic", "."}).out, "unsupported"));
  CHECK(rclint({"--unsupported", "--fix", "."}).status == 2);

  CHECK(rclint({"--unsupported", "--write-baseline", "known", "."}).status == 0);
  CHECK(rclint({"--unsupported", "--baseline", "known", "."}).status == 0);
}

TEST_CASE_FIXTURE(Folder, "an old image has no first stage of Android's to keep") {
  layOut(R"(--- system/build.prop
ro.build.version.sdk=28
--- init.rc
on init
    verity_load_state  # rclint: disable=unsupported-command
--- fstab.board
/dev/vendor /vendor ext4 ro avb,first_stage_mount)");
  CHECK(findings({"--unsupported", "."}) == Strings{"fstab.board:1 error unsupported-fstab-entry"});
}

TEST_CASE("the commands that the manual calls unsupported are those that rcexec refuses") {
  const std::string manual = must(readFile(sourcePath("docs/compatibility.md")));
  for (const language::Keyword& keyword : language::allKeywords()) {
    const std::string name(keyword.name);
    CAPTURE(name);
    const std::vector<std::string_view> words = {name};
    CHECK(contains(manual, cat("| `", name, "` | unsupported |")) ==
          !language::checkSupport(keyword.op, {words, {}}));
  }
}

}  // namespace
}  // namespace rc::test

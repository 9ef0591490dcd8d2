#include "android/fixtures.h"
#include "cgroups/task_profiles.h"

namespace rc::test {
namespace {

constexpr std::string_view kEscaper = R"(
service escaper /system/bin/sh -c "setsid sh -c 'setprop escaped $$$$; exec sleep 1000' & wait"
    user system
on late-init
    start escaper
)";

/// Needs $root, where the services' groups are.
constexpr std::string_view kStopEscaper = R"sh(
has_escaped() { [ -n "$(getprop escaped)" ]; }
poll has_escaped
group=$root/uid_1000/pid_$(getprop init.svc_debug_pid.escaper)
grep -cx "$(getprop escaped)" $group/cgroup.procs
stop escaper
poll test ! -e /proc/"$(getprop escaped)"
poll test ! -e $group
)sh";

}  // namespace

TEST_CASE("the vendor's cgroups and profiles overrule the system's") {
  const Scratch root;
  root.write("system/etc/cgroups.json", R"({"Cgroups": [{"Controller": "cpu", "Path": "/dev/a"}],
    "Cgroups2": {"Path": "/sys/fs/cgroup", "Controllers": [{"Controller": "freezer", "Path": "."}]}})");
  root.write(
      "vendor/etc/cgroups.json",
      R"({"Cgroups": [{"Controller": "cpu", "Path": "/dev/b", "Mode": "0750", "UID": "system"}]})");
  root.write("system/etc/task_profiles/cgroups_29.json", "{ broken");
  Strings warnings;
  const auto hierarchies = cgroups::Hierarchies::read(imageIn(root), "29", collectIn(warnings));
  CHECK(hierarchies.all().at("cpu").path == "/dev/b");
  CHECK(hierarchies.all().at("cpu").mode == 0750);
  CHECK(hierarchies.all().at("cpu").user == language::Id{1000});
  CHECK(hierarchies.all().at("freezer").path == "/sys/fs/cgroup");
  CHECK(hierarchies.describe().size() == 8 + 3 * 56);
  REQUIRE(warnings.size() == 1);
  CHECK_CONTAINS(warnings[0], "cgroups_29.json is ignored");

  root.write("system/etc/task_profiles.json",
             R"({"Profiles": [{"Name": "A", "Actions": [{"Name": "Old"}]}],
    "AggregateProfiles": [{"Name": "All", "Profiles": ["A"]}, {"Name": "Loop", "Profiles": ["Loop"]}]})");
  root.write(
      "vendor/etc/task_profiles.json",
      R"({"Profiles": [{"Name": "A", "Actions": [{"Name": "New", "Params": {"Slack": 5}}]}]})");
  const auto profiles = cgroups::TaskProfiles::read(imageIn(root).root, "", failOnWarning);
  const auto actions = must(profiles.actionsOf("All"));
  REQUIRE(actions.size() == 1);
  CHECK(actions[0].name == "New");
  CHECK(actions[0]["Slack"] == "5");
  CHECK_CONTAINS(errorOf(profiles.actionsOf("Loop")), "holds itself");
  CHECK_CONTAINS(errorOf(profiles.actionsOf("B")), "no task profile is named 'B'");
}

TEST_CASE("the JSON files may have comments and last commas but no endless nesting") {
  const Scratch root;
  root.write("system/etc/cgroups.json", R"(// A "comment
{"Cgroups": [ /* [ */ {"Controller": "cpu", "Path": "/dev//a\"/*,]", }, // ]
]} /* end */)");
  root.write("vendor/etc/cgroups.json", std::string(1'000'000, '['));
  Strings warnings;
  const auto hierarchies = cgroups::Hierarchies::read(imageIn(root), "", collectIn(warnings));
  CHECK(hierarchies.all().at("cpu").path == "/dev//a\"/*,]");
  CHECK(warnings == Strings{"/vendor/etc/cgroups.json is ignored: it is nested more than 64 deep"});
}

TEST_CASE("on a kernel stopping a service kills a child that left its process group") {
  const Guest guest(kEscaper);
  guest.drive(
      cat("root=/dev/cgroup2", kStopEscaper, "cd $root/uid_0/pid_$$; cat memory.max memory.low"),
      "  memcg.limit_in_bytes 67108864\n  memcg.soft_limit_in_bytes 8388608");
  expectOutput(guest, {"1", "67108864", "8388608"});
}

TEST_CASE("on a kernel Android 11's cgroups are mounted and profiles and limits apply") {
  const Guest guest(cat(kEscaper, "on init\n  mkdir /dev/cpuctl/low\n  setprop limit 33554432\n"));
  guest.write("/system/build.prop", "ro.build.version.sdk=30\n");
  guest.write("/system/etc/cgroups.json", R"({"Cgroups": [
    {"Controller": "cpu", "Path": "/dev/cpuctl", "Mode": "0750", "UID": "system", "GID": "radio"},
    {"Controller": "cpuacct", "Path": "/acct", "Mode": "0555"},
    {"Controller": "memory", "Path": "/dev/memcg"},
    {"Controller": "schedtune", "Path": "/dev/stune"}]})");
  guest.write("/system/etc/task_profiles.json", R"({
    "Attributes": [{"Name": "Shares", "Controller": "cpu", "File": "cpu.shares"}],
    "Profiles": [
      {"Name": "Low", "Actions": [
        {"Name": "JoinCgroup", "Params": {"Controller": "cpu", "Path": "low"}},
        {"Name": "SetAttribute", "Params": {"Name": "Shares", "Value": "52"}}]},
      {"Name": "Lazy", "Actions": [{"Name": "SetTimerSlack", "Params": {"Slack": "40000000"}}]}],
    "AggregateProfiles": [{"Name": "Background", "Profiles": ["Low", "Lazy"]}]})");
  guest.drive(cat("root=/acct", kStopEscaper, R"(
stat -c '%a %u %g' /dev/cpuctl /dev/cgroup_info/cgroup.rc
grep -o ':cpu:.*' /proc/self/cgroup
cat /dev/cpuctl/low/cpu.shares /proc/self/timerslack_ns
cd /dev/memcg/apps/uid_0/pid_$$ 2>/dev/null && cat memory.limit_in_bytes memory.swappiness)"),
              "  task_profiles Background Absent\n  memcg.limit_percent 50\n"
              "  memcg.limit_property limit\n"
              "  memcg.swappiness 7");
  const std::string console = guest.boot();
  Strings expected = {"1", "750 1000 1001", "644 0 0", ":cpu:/low", "52", "40000000"};
  // Debian 13's kernel has the memory controller only in version 2.
  if (contains(console, "Unknown subsys name 'memory'")) {
    CHECK_CONTAINS(console, "there is no memory cgroup for its memcg options");
  } else {
    expected.insert(expected.end(), {"33554432", "7"});
  }
  CHECK_MESSAGE(guest.output() == expected, console);
  CHECK_CONTAINS(console, "cannot mount the cgroup 'schedtune'");
  CHECK_CONTAINS(console, "no task profile is named 'Absent'");
}

}  // namespace rc::test

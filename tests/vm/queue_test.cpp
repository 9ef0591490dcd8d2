#include "vm/simulation.h"

namespace rc::test {
namespace {

/// The arguments of the `rm` commands that ran, which these scripts use as markers.
std::string marks(const Simulation& simulation) {
  Strings marked;
  for (const std::string& command : simulation.run().trace.commands()) {
    if (command.starts_with("rm ")) marked.push_back(command.substr(3));
  }
  return join(marked, " ");
}

}  // namespace

TEST_CASE("the boot events depend on the level and the mode") {
  const auto events = [](int api, const char* mode) {
    return join(
        Simulation{.api = api, .options = {.settings = {{"ro.bootmode", mode}}}}.run().trace.field(
            "trigger", "name"),
        " ");
  };
  CHECK(events(35, "normal") == "early-init init late-init");
  CHECK(events(21, "charger") == "early-init init charger");
  CHECK(events(19, "normal") == "early-init init early-fs fs post-fs post-fs-data early-boot boot");
  CHECK(events(19, "charger") == "early-init init charger");
  CHECK(events(10, "charger") == "early-init init early-fs fs post-fs early-boot boot");
  CHECK(events(8, "normal") == "early-init init early-boot boot");
}

TEST_CASE("events and property changes share one queue") {
  CHECK(marks({R"(
on late-init
    trigger one
    setprop a 1
    rm late
on one
    rm one
on property:a=1
    trigger two
    setprop b 1
    setprop b 2
    trigger one
on two && property:b=2
    rm two
on property:b=*
    rm b${b}
on property:b=1
    rm was1
)"}) == "late one two b2 was1 b2 one");
}

TEST_CASE("actions for one value and for any value run once each in the order of the script") {
  CHECK(marks({R"(
on late-init
    setprop ready 1
on property:ready=1
    setprop a 1
    setprop a *
on property:a=1
    rm first
on property:a=*
    rm any
on property:a=2
    rm other
on property:a=1
    rm last
)"}) == "first any last any");
}

TEST_CASE("old levels order actions differently") {
  const std::string twice = "on init\n trigger a\n trigger a\non a\n rm a\n";
  CHECK(marks({twice, 23}) == "a");
  CHECK(marks({twice, 24}) == "a a");

  const std::string interleaved =
      "on init\n rm 1\non init && property:ro.hardware=unknown\n rm 2\non init\n rm 3\n";
  CHECK(marks({interleaved, 26}) == "1 3 2");
  CHECK(marks({interleaved, 27}) == "1 2 3");

  const std::string empty = "on property:unset=\n rm empty\n";
  CHECK(marks({empty, 29}).empty());
  CHECK(marks({empty, 30}) == "empty");
}

TEST_CASE("imports are read when their level reads them") {
  const std::map<std::string, std::string> files = {
      {"/a.rc", "on boot\n rm imported\n"}, {"/vendor/etc/init/v.rc", "on boot\n rm vendor\n"}};
  const std::string section = "import /a.rc\non boot\n rm first\n";
  CHECK(marks({.script = section, .api = 15, .files = files}) == "imported first");
  CHECK(marks({.script = section, .api = 16, .files = files}) == "first imported");
  const Simulation asCommand{.script = "on init\n import /b.rc\n trigger b\n",
                             .api = 10,
                             .files = {{"/b.rc", "on b\n ifup lo\n"}}};
  CHECK(asCommand.run().trace.commands().back() == "ifup lo");
  CHECK(marks({.script = "on init\n trigger boot\n", .api = 25, .files = files}).empty());
  CHECK(
      marks({.script = "on init\n mount_all /fstab\n trigger boot\n", .api = 25, .files = files}) ==
      "vendor");
}

TEST_CASE("a command that cannot be expanded is skipped and a wrong one fails") {
  const Trace trace =
      Simulation{
          "on init\n rm ${unset}\n chown ${user:-nosuch} /a\n start nosuch\n setprop ro.hardware "
          "x\n rm after\n"}
          .run()
          .trace;
  CHECK(trace.field("skipped", "at") == Strings{"/system/etc/init/hw/init.rc:2"});
  CHECK(trace.field("command", "error").size() == 3);
  CHECK(trace.commands().back() == "rm after");
}

TEST_CASE("a declared type is enforced") {
  const Simulation simulation{.script = "on init\n setprop a.b maybe\n setprop a.b true\n",
                              .files = {{"/system/etc/selinux/plat_property_contexts",
                                         "a.b u:object_r:a:s0 exact bool\n"}}};
  CHECK(simulation.run().trace.valuesOf("a.b") == Strings{"true"});
}

TEST_CASE("each event names its cause") {
  const Trace trace =
      Simulation{"service s /s\non late-init\n trigger go\non go\n start s\n"}.run().trace;
  std::map<std::string, Trace::Line> byId;
  std::string id;
  for (const Trace::Line& line : trace.lines()) {
    byId[line.at("id")] = line;
    if (line.at("event") == "spawn") id = line.at("id");
  }
  Strings chain;
  for (; !id.empty(); id = byId[id]["cause"]) chain.push_back(byId[id]["event"]);
  CHECK(join(chain, " ") == "spawn command action trigger command action trigger");
}

}  // namespace rc::test

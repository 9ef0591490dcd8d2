#include "vm/simulation.h"

namespace rc::test {
namespace {

using namespace std::chrono_literals;
using Kind = vm::Outcome::Kind;
using Times = std::vector<double>;

std::string critical(std::string_view arguments, std::string_view atInit = "") {
  return cat("service a /a\n  critical ", arguments, "\non init\n  start a\n", atInit);
}

constexpr std::string_view kBooted = "  setprop sys.boot_completed 1\n";

}  // namespace

TEST_CASE("a service restarts five seconds after its last start") {
  const std::string script = "service a /a\non init\n  class_start default\n";
  CHECK(Simulation{script, 35, {{"a", crashes(2, 1)}}}.run().trace.spawnTimes("a") ==
        Times{0, 5, 10});
  CHECK(Simulation{script, 35, {{"a", crashes(2, 7)}}}.run().trace.spawnTimes("a") ==
        Times{0, 7, 14});
}

TEST_CASE("a short restart period holds only after a clean exit") {
  const std::string script = "service a /a\n  restart_period 2\non init\n  start a\n";
  CHECK(Simulation{script, 35, {{"a", {vm::Termination::exited(0), 1s, 1}}}}.run().trace.spawnTimes(
            "a") == Times{0, 2});
  CHECK(Simulation{script, 35, {{"a", crashes(1)}}}.run().trace.spawnTimes("a") == Times{0, 5});
}

TEST_CASE("onrestart runs down its chain before the state changes") {
  const Simulation simulation{R"(
service a /a
    onrestart restart b
    onrestart setprop seen ${init.svc.a}
service b /b
    onrestart restart c
service c /c
on init
    class_start default
)",
                              35,
                              {{"a", crashes(1)}}};
  const Trace trace = simulation.run().trace;
  CHECK(trace.field("exit", "service") == Strings{"a", "b", "c"});
  CHECK(trace.spawned() == Strings{"a", "b", "c", "a", "b", "c"});
  CHECK(trace.valuesOf("seen") == Strings{"running"});
  CHECK(trace.valuesOf("init.svc.b") == Strings{"running", "stopping", "restarting", "running"});
}

TEST_CASE("stop is over before the next command") {
  const Trace trace =
      Simulation{"service a /a\n  onrestart rm x\non init\n  start a\n  stop a\n  start a\n"}
          .run()
          .trace;
  CHECK(trace.spawnTimes("a") == Times{0, 0});
  CHECK(trace.valuesOf("init.svc.a") == Strings{"running", "stopping", "stopped", "running"});
}

TEST_CASE("classes and enable respect disabled") {
  const auto starts = [](std::string_view commands) {
    return join(Simulation{cat("service a /a\nservice d /d\n  disabled\non init\n", commands)}
                    .run()
                    .trace.spawned(),
                " ");
  };
  CHECK(starts("enable d\n").empty());
  CHECK(starts("class_start default\nenable d\n") == "a d");
  CHECK(starts("class_start default\nclass_stop default\nclass_start default\n") == "a");
  CHECK(starts("start d\nclass_start default\nclass_reset default\nclass_start default\n") ==
        "d a a");
  CHECK(starts("class_restart --only-enabled default\n") == "a");
  CHECK(starts("class_restart default\n") == "a d");
  CHECK(starts("setprop persist.init.dont_start_class.default 1\nclass_start default\n").empty());
}

TEST_CASE("exec and wait_for_prop hold the queue") {
  const Trace trace = Simulation{R"(
service manager /system/bin/servicemanager
on init
    exec -- /a
    start manager
    wait_for_prop servicemanager.ready true
    rm after
)"}
                          .run()
                          .trace;
  CHECK(trace.field("command", "time").size() == 4);
  CHECK(std::stod(trace.field("command", "time")[1]) > 0);
  CHECK(std::stod(trace.field("command", "time")[3]) > trace.spawnTimes("manager").at(0));
  CHECK(trace.field("assumption", "text").empty());
}

TEST_CASE("the fifth crash of a critical service reboots to its level's target") {
  CHECK(Simulation{critical(""), 35, {{"a", crashes(4)}}}.run().outcome.kind == Kind::Settled);
  const auto target = [](int api, std::string_view arguments) {
    const Simulated run = Simulation{critical(arguments), api, {{"a", crashes(5)}}}.run();
    CHECK(!run.outcome.succeeded());
    return join(run.trace.field("reboot", "target"), "|");
  };
  CHECK(target(19, "") == "recovery");
  CHECK(target(25, "") == "recovery");
  CHECK(target(26, "") == "bootloader");
  CHECK(target(35, "target=${x} window=${w:-3}") == "${x}");
}

TEST_CASE("slow crashes count only until the boot completes") {
  const std::map<std::string, Fate> slow = {{"a", crashes(8, 100)}};
  CHECK(Simulation{critical(""), 35, slow}.run().outcome.kind == Kind::Reboot);
  CHECK(Simulation{critical(""), 28, slow}.run().outcome.kind == Kind::Settled);
  CHECK(Simulation{critical("", kBooted), 35, slow}.run().outcome.kind == Kind::Settled);
  CHECK(Simulation{critical("window=10", kBooted), 35, slow}.run().outcome.kind == Kind::Reboot);
}

TEST_CASE("some exits of a critical service are not held against it") {
  const std::map<std::string, Fate> clean = {{"a", {vm::Termination::exited(0), 1s, 6}}};
  CHECK(Simulation{critical(""), 33, clean}.run().outcome.kind == Kind::Reboot);
  CHECK(Simulation{critical(""), 34, clean}.run().outcome.kind == Kind::Settled);
  CHECK(Simulation{critical("window=off"), 35, {{"a", crashes(6)}}}.run().outcome.kind ==
        Kind::Settled);
  CHECK(Simulation{
            critical("", "  setprop init.svc_debug.no_fatal.a true\n"), 35, {{"a", crashes(6)}}}
            .run()
            .outcome.kind == Kind::Settled);
}

TEST_CASE("an updatable service waits for the APEXes") {
  const Trace trace =
      Simulation{
          "service a /a\n  updatable\nservice b /b\non init\n  start a\n  start b\n  "
          "perform_apex_config\n"}
          .run()
          .trace;
  CHECK(trace.spawned() == Strings{"b", "a"});
}

TEST_CASE("timeout_period kills and arguments that cannot be expanded crash") {
  const Simulation simulation{.script =
                                  "service a /a\n  timeout_period 7\nservice b /b ${unset}\n  "
                                  "oneshot\non init\n  class_start default\n",
                              .options = {.timeout = 10s}};
  const Simulated run = simulation.run();
  CHECK(run.trace.field("exit", "signal") == Strings{"6", "9"});
  CHECK(run.trace.spawnTimes("a") == Times{0, 7});
  CHECK(run.outcome.kind == Kind::TimedOut);
}

TEST_CASE("a shutdown runs its actions and then stops services latest first") {
  const Simulated run = Simulation{R"(
service a /a
service b /b
service saver /saver
    disabled
    shutdown critical
on init
    class_start default
    setprop sys.powerctl reboot,fastboot,extra
    rm never
on shutdown
    rm ${init.svc.a}
)"}
                            .run();
  CHECK(run.trace.commands().back() == "rm running");
  CHECK(run.trace.spawned() == Strings{"a", "b", "saver"});
  CHECK(run.trace.field("exit", "service") == Strings{"b", "a"});
  CHECK(run.trace.field("reboot", "target") == Strings{"bootloader,extra"});
  CHECK(run.outcome.succeeded());
}

TEST_CASE("a shutdown action that hangs does not stop the shutdown") {
  const Simulated run =
      Simulation{
          "on init\n  setprop sys.powerctl shutdown\non shutdown\n  wait_for_prop init.svc.a "
          "running\n"}
          .run();
  CHECK(run.outcome.kind == Kind::PowerOff);
}

TEST_CASE("reboot_on_failure ends the boot as a failure") {
  const Simulated run = Simulation{
      "service a /a\n  reboot_on_failure reboot,a-failed\non init\n  start a\n",
      35,
      {{"a", crashes(1)}}}.run();
  CHECK(run.outcome.target == "a-failed");
  CHECK(!run.outcome.succeeded());
}

TEST_CASE("services that restart each other without pause are a loop") {
  const vm::Outcome outcome = Simulation{R"(
service a /a
    onrestart start a
    onrestart restart b
service b /b
    onrestart start b
    onrestart restart a
on init
    class_start default
    restart a
)"}
                                  .run()
                                  .outcome;
  CHECK(outcome.kind == Kind::Stuck);
  CHECK_CONTAINS(outcome.reason, "init.rc:4: onrestart restart b");
}

TEST_CASE("gentle_kill leaves the whole group its 200 ms") {
  const Trace trace =
      Simulation{"service a /a\n  gentle_kill\non init\n  start a\n  stop a\n  start a\n"}
          .run()
          .trace;
  CHECK(trace.spawnTimes("a") == Times{0, 0.2});
}

}  // namespace rc::test

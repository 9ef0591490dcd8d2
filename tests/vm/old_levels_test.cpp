#include "vm/simulation.h"

namespace rc::test {

TEST_CASE("late-init comes from API 21, and before that init raises the stages itself") {
  const auto events = [](int api) {
    return Simulation{"on boot\n", api}.run().trace.field("trigger", "name");
  };
  CHECK(events(8) == Strings{"early-init", "init", "early-boot", "boot"});
  CHECK(events(9) ==
        Strings{"early-init", "init", "early-fs", "fs", "post-fs", "early-boot", "boot"});
  CHECK(events(20) == Strings{"early-init", "init", "early-fs", "fs", "post-fs", "post-fs-data",
                              "early-boot", "boot"});
  CHECK(events(21) == Strings{"early-init", "init", "late-init"});
}

TEST_CASE("up to API 18 a restart is at once, and runs no onrestart line") {
  const std::string script =
      "service a /a\n  onrestart setprop ran 1\non init\n  start a\n  restart a\n";
  for (const int api : {10, 18}) {
    const Trace trace = Simulation{script, api}.run().trace;
    CHECK(trace.spawnTimes("a") == std::vector<double>{0, 0});
    CHECK(trace.valuesOf("init.svc.a") == Strings{"running", "stopping", "running"});
    CHECK(trace.valuesOf("ran").empty());
  }
  const Trace trace = Simulation{script, 19}.run().trace;
  CHECK(trace.spawnTimes("a") == std::vector<double>{0, 5});
  CHECK(trace.valuesOf("ran") == Strings{"1"});
}

TEST_CASE("init sets the properties of its level") {
  const auto boot = [](int api) {
    return Simulation{
        .script = "on boot\n", .api = api, .options = {.settings = {{"ro.boot.mode", "factory2"}}}}
        .run()
        .trace;
  };
  CHECK(boot(15).valuesOf("ro.carrier") == Strings{"unknown"});
  CHECK(boot(16).valuesOf("ro.carrier").empty());
  CHECK(boot(22).valuesOf("ro.factorytest") == Strings{"2"});
  CHECK(boot(23).valuesOf("ro.factorytest").empty());
  CHECK(boot(28).valuesOf("ro.serialno") == Strings{""});
  CHECK(boot(29).valuesOf("ro.serialno").empty());
}

}  // namespace rc::test

#include "harness/process.h"
#include "harness/sanitizers.h"
#include "harness/scratch.h"
#include "harness/test.h"
#include "harness/trace.h"
#include "support/files.h"

namespace rc::test {

TEST_CASE("rcexec is static") {
  skipIfSanitized("no program is static");
  CHECK(!contains(must(readFile(tool("rcexec"))).substr(0, 4096), "ld-linux"));
}

TEST_CASE("rcexec refuses to run scripts on this machine") {
  const Scratch scratch;
  const Finished refused = run(
      {tool("rcexec"), scratch.write("a.rc", cat("on init\n  write ", scratch.path("x"), " 1\n"))});
  CHECK(refused.status == 2);
  CHECK_CONTAINS(refused.err, "PID 1");
  CHECK(!scratch.has("x"));
}

TEST_CASE("a simulation touches nothing and its status says how it ended") {
  const Scratch scratch;
  const std::string script =
      scratch.write("a.rc", cat("on init\n  write ", scratch.path("x"), " 1\n  setprop a ${b}\n"));
  const auto status = [&](const std::string& until) {
    return run({tool("rcexec"), "--simulate", "--prop", "b=1", "--until", until, "--trace",
                scratch.path("trace"), script})
        .status;
  };
  CHECK(status("a=1") == 0);
  CHECK(Trace(scratch.read("trace")).field("command", "at") == Strings{"/a.rc:2", "/a.rc:3"});
  CHECK(status("a=2") == 1);
  CHECK(status("a") == 2);
  CHECK(!scratch.has("x"));
  CHECK(run({tool("rcexec"), "--simulate", "--trace", "/dev/full", script}).status == 2);
}

TEST_CASE("a damaged program is refused before any of it runs") {
  const Scratch scratch;
  const std::string damaged = scratch.write(
      "a.rcb", must(readFile(sourcePath("testdata/formats/version-1.rcb"))).substr(0, 500));
  for (const char* mode : {"--simulate", "--sandbox"}) {
    const Finished refused = run({tool("rcexec"), mode, "--root", scratch.path(), "--trace",
                                  scratch.path("trace"), damaged});
    CHECK(refused.status == 2);
    CHECK_CONTAINS(refused.err, "truncated");
    CHECK(!scratch.has("trace"));
  }
}

TEST_CASE("the image's own program is used only while it is sound and current") {
  const Scratch scratch;
  const std::string script = "system/etc/init/hw/init.rc";
  const std::string program = "system/etc/init/hw/init.rcb";
  const auto boot = [&](std::string_view expected) {
    const Finished booted = run({tool("rcexec"), "--simulate", "--root", scratch.path(), "--until",
                                 cat("from=", expected)});
    CHECK(booted.status == 0);
    return booted.err;
  };
  scratch.write(script, "on init\n  setprop from old\n");
  REQUIRE(run({tool("rcc"), "--root", scratch.path(), "-o", scratch.path(program)}).status == 0);
  CHECK_CONTAINS(boot("old"), "booting from /system/etc/init/hw/init.rcb");

  scratch.write(script, "on init\n  setprop from new\n");
  CHECK_CONTAINS(boot("new"), "init.rc' has changed");

  REQUIRE(::unlink(scratch.path(script).c_str()) == 0);
  CHECK_CONTAINS(boot("old"), "booting from /system/etc/init/hw/init.rcb");

  scratch.write(script, "on init\n  setprop from old\n");
  scratch.write(program, scratch.read(program) + "x");
  CHECK_CONTAINS(boot("old"), "corrupt");
}

}  // namespace rc::test

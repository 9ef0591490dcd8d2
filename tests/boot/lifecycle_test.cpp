#include <sched.h>
#include <sys/mount.h>
#include <sys/wait.h>

#include <csignal>

#include "harness/sandbox.h"
#include "harness/sanitizers.h"
#include "support/files.h"

namespace rc::test {
namespace {

constexpr std::string_view kStubborn = R"(
service polite /system/bin/sh -c "trap 'echo polite >>/data/out; exit' TERM; setprop polite 1; sleep 1000 & wait"
    user root
service stubborn /system/bin/sh -c "trap '' TERM; setprop stubborn 1; while true; do sleep 1; done"
    user root
on init
    setprop ro.build.shutdown_timeout 2
    class_start default
on property:polite=1 && property:stubborn=1
    write /data/ready 1
on shutdown
    write /data/seen ${init.svc.polite}
)";

bool isGone(pid_t pid) { return ::kill(pid, 0) != 0 && errno == ESRCH; }

}  // namespace

TEST_CASE(
    "a compiled boot fires triggers and runs onrestart chains and ends when a critical service "
    "fails") {
  const SandboxImage image(R"(
service vital /system/bin/sleep 1000
    critical target=rescue
    onrestart restart second
service second /system/bin/sleep 1000
    onrestart restart third
service third /system/bin/sleep 1000
on init
    class_start default
on property:test.ping=*
    setprop test.pong ${test.ping}
)");
  image.drive(R"sh(
setprop test.ping hello; await test.pong hello; echo triggered
crash() { kill -9 $(getprop init.svc_debug_pid.vital); }
crash; await init.svc.third restarting; echo chained
for i in 2 3 4; do start vital; crash; await init.svc.vital restarting; done
start vital; echo "four crashes survived"; crash; sleep 30; echo "no reboot")sh");
  const std::string program = image.scratch().path("boot.rcb");
  REQUIRE(run({tool("rcc"), "--root", image.scratch().path("root"), "-o", program}).status == 0);
  image.write("/system/etc/init/hw/init.rc", "");

  CHECK(image.boot({program}).status == 1);
  CHECK(image.output() == Strings{"triggered", "chained", "four crashes survived"});
  Strings exits = image.trace().field("exit", "service");
  exits.resize(3);
  CHECK(exits == Strings{"vital", "second", "third"});
  CHECK(image.trace().field("reboot", "target") == Strings{"rescue"});
}

TEST_CASE("Ctrl-C shuts down in order and leaves no process") {
  const SandboxImage image(kStubborn);
  image.scratch().write("data/out", "", 0666);
  Process rcexec(image.command());
  REQUIRE(eventually([&] { return image.scratch().has("data/ready"); }));
  const pid_t init = sandboxInit(rcexec);

  ::kill(rcexec.pid(), SIGQUIT);
  REQUIRE(eventually([&] { return contains(rcexec.err(), "DEFINED AT"); }));
  ::kill(rcexec.pid(), SIGINT);
  CHECK(rcexec.wait().status == 0);
  CHECK(isGone(init));
  CHECK(image.scratch().read("data/seen") == "running");
  CHECK(image.output() == Strings{"polite"});
  CHECK(image.trace().field("exit", "signal") == Strings{"9"});
  CHECK(image.trace().field("reboot", "reason") == Strings{"shutdown,container"});
}

TEST_CASE("the sandbox does not outlive a killed rcexec") {
  const SandboxImage image(kStubborn);
  Process rcexec(image.command());
  REQUIRE(eventually([&] { return image.scratch().has("data/ready"); }));
  const pid_t init = sandboxInit(rcexec);
  ::kill(rcexec.pid(), SIGKILL);
  rcexec.wait();
  CHECK(eventually([&] {
    return isGone(init) ||
           contains(readFile(cat("/proc/", init, "/status")).value_or(""), "zombie");
  }));
}

TEST_CASE("a timeout says what the queue was waiting for") {
  const Finished booted =
      SandboxImage("on init\n  wait_for_prop never 1\n").boot({"--timeout", "0.2"});
  CHECK(booted.status == 1);
  CHECK_CONTAINS(booted.err,
                 "waits for property 'never' to be '1' (/system/etc/init/hw/init.rc:2)");
}

TEST_CASE("a running init reports its services and its queue") {
  const SandboxImage image(R"(
service a /system/bin/sleep 1000
service b /system/bin/sleep 1000
    disabled
on init
    start a
on property:hold=1
    setprop holding 1
    wait_for_prop release 1
)");
  const std::string report = join(image.ask("setprop hold 1; await holding 1; sleep 0.1; rcexec "
                                            "--status | tr -s ' '; rcexec --status --json"),
                                  "\n");
  const std::string pid = image.trace().field("spawn", "pid").at(0);
  CHECK_CONTAINS(report, "the queue waits for property 'release' to be '1'");
  CHECK_CONTAINS(report, cat("running ", pid, " a /system/etc/init/hw/init.rc:2"));
  CHECK_CONTAINS(report, R"("name":"b","state":"disabled")");
}

TEST_CASE("as a container's init it takes any arguments and shuts down on SIGTERM") {
  skipIfSanitized("rcexec needs libraries that this container lacks");
  const SandboxImage image(R"(
service a /system/bin/sh -c "kill -TERM 1; getprop ro.boot.colour >/data/colour; exec sleep 1000"
service ueventd /system/bin/absent
on early-init
    start ueventd
on init
    start a
)");
  const Scratch& scratch = image.scratch();
  scratch.write("root/dev/null", "", 0666);
  scratch.folder("root/data");
  Process container([&] {
    const std::string user = cat("0 ", ::geteuid(), " 1");
    const std::string group = cat("0 ", ::getegid(), " 1");
    REQUIRE(::unshare(CLONE_NEWUSER | CLONE_NEWNS | CLONE_NEWPID | CLONE_NEWNET) == 0);
    must(writeExisting("/proc/self/setgroups", "deny"));
    must(writeExisting("/proc/self/uid_map", user));
    must(writeExisting("/proc/self/gid_map", group));
    const pid_t init = ::fork();
    if (init == 0) {
      REQUIRE((::chroot(scratch.path("root").c_str()) == 0 && ::chdir("/") == 0));
      return execute({"/system/bin/rcexec", "second_stage", "splash", "--timeout=soon", "-s",
                      "androidboot.colour=red"});
    }
    REQUIRE(eventually([&] { return scratch.read("root/data/colour") == "red\n"; }));
    int status = 0;
    if (::waitpid(init, &status, WNOHANG) != 0) return 3;
    ::kill(init, SIGTERM);
    ::waitpid(init, &status, 0);
    return status == 0 ? 0 : 4;
  });
  const Finished finished = container.wait();
  CHECK_MESSAGE(finished.status == 0, finished.err);
  CHECK_CONTAINS(finished.err, "ignoring the argument 'splash'");
  CHECK_CONTAINS(finished.err, "powered off: shutdown,container");
}

TEST_CASE("in a container a slip in a flag of the tool runs no script") {
  const SandboxImage image("");
  image.write("/system/a.rc", "on init\n  write /data/ran 1\n  setprop sys.powerctl shutdown\n");
  CHECK(image.ask("for flag in -simulate --simulat --status -h; do unshare -pfm --mount-proc "
                  "rcexec $flag /system/a.rc >/dev/null 2>&1; echo $?; done") ==
        Strings{"0", "2", "0", "0"});
  CHECK(!image.scratch().has("data/ran"));
}

TEST_CASE("mkimage makes a flat folder into an image for its level") {
  requireSandbox();
  for (const int api : {28, 35}) {
    const Scratch scratch;
    scratch.write("source/build.prop", cat("ro.build.version.sdk=", api));
    scratch.write("source/init.rc", "on init\n  start job\n");
    scratch.write("source/job.rc", "service job /system/bin/job\n  user root\n");
    scratch.write("source/job", "#!/bin/sh\n/bin/reboot done\n", 0755);
    const Finished made =
        run({"env", "INITRC_BIN=" + buildPath("bin"), sourcePath("scripts/mkimage"),
             scratch.path("source"), scratch.path("out")});
    REQUIRE_MESSAGE(made.status == 0, made.err);
    CHECK_CONTAINS(
        run({tool("rcexec"), "--sandbox", "--root", scratch.path("out/root"), "--timeout", "30"})
            .err,
        "rebooted to 'done'");
  }
}

}  // namespace rc::test



#include <algorithm>
#include <array>
#include <csignal>

#include "harness/sandbox.h"
#include "harness/sanitizers.h"
#include "support/files.h"

namespace rc::test {
namespace {

std::string statusField(pid_t pid, std::string_view label) {
  const std::string status = must(readFile(cat("/proc/", pid, "/status")));
  return std::string(
      fields(std::string_view(status).substr(status.find(cat('\n', label, ':')))).at(1));
}

void expectToSleepOn(pid_t init) {
  REQUIRE(eventually([&] { return statusField(init, "State") == "S"; }));
  const std::string before = statusField(init, "voluntary_ctxt_switches");
  ::sleep(2);
  CHECK(statusField(init, "voluntary_ctxt_switches") == before);
}

}  // namespace

TEST_CASE("a shutdown ends a loop of onrestart lines") {
  const SandboxImage image(R"(
service loop /system/bin/sleep 1000
    onrestart start loop
    onrestart restart loop
)");
  image.drive(
      "start loop; setprop ctl.restart loop & await init.svc.loop stopping\n"
      "setprop sys.powerctl reboot,recovery; sleep 1000");
  const Finished booted = image.boot({"--quiet"});
  CHECK(booted.status == 0);
  CHECK_CONTAINS(booted.err, "1000 times without a pause, last those of 'loop'");
  CHECK_CONTAINS(image.scratch().read("trace"), R"("target":"recovery")");
}

TEST_CASE("a full property area stores no refused set and does not stop a shutdown") {
  const SandboxImage image("on init\n    load_persist_props\n");
  image.drive(R"sh(
i=0
for size in 60000 1000 1; do
  while setprop "$(printf %0${size}d $i)" x 2>/dev/null; do i=$((i + 1)); done
done
setprop persist.refused yes 2>/dev/null || echo refused
grep -sc refused /data/property/persistent_properties | grep -c 1
setprop sys.powerctl reboot,recovery; sleep 1000)sh");
  CHECK(image.boot({"--quiet", "--api", "33"}).status == 0);
  CHECK(image.output() == Strings{"refused", "0"});
  CHECK_CONTAINS(image.scratch().read("trace"), R"("target":"recovery")");
}

TEST_CASE("ten thousand random kills under property traffic leave init as it was") {
  constexpr int kServices = 20;
  constexpr int kKills = kSanitized ? 200 : 10000;
  std::string script = "on init\n  class_start soak\n";
  for (int i = 0; i < kServices; ++i) {
    script += cat("service s", i,
                  " /system/bin/sleep 1000\n  class soak\n  restart_period 1000\n  onrestart "
                  "setprop soak.last s",
                  i, '\n');
    if (i % 4 == 0) script += cat("  socket s", i, " stream 0600\n  file /dev/null w\n");
  }
  for (int i = 0; i < 3; ++i)
    script +=
        cat("on property:soak.ping.", i, "=*\n  setprop soak.pong.", i, " ${soak.ping.", i, "}\n");
  const SandboxImage image(script);
  image.install("/system/bin/probe", buildPath("tests/probe"));
  image.drive(cat("probe soak ", kServices, ' ', kKills, R"sh(
echo "zombies $(cat /proc/[0-9]*/status | grep -c '^State:.Z')"
for s in $(getprop | sed -n 's/^\[init.svc.\(s[0-9]*\)\]: \[running\]/\1/p'); do
  cat /proc/$(getprop init.svc_debug_pid.$s)/comm
done | grep -c sleep
pidof sleep | wc -w)sh"));
  Strings command = image.command({"--quiet"});
  // A trace's buffer grows for as long as its reader lags, which says nothing about a leak.
  const auto trace = std::ranges::find(command, "--trace");
  command.erase(trace, trace + 2);
  const Finished booted = Process(command).wait(std::chrono::seconds(500));
  REQUIRE_MESSAGE(booted.status == 0, booted.err);

  const Strings output = image.output();
  REQUIRE_MESSAGE(output.size() == 5, join(output, "\n"));
  const auto warm = fields(output[0]);
  const auto end = fields(output[1]);
  CHECK(end[0] == warm[0]);
  // In kB. Ten bytes lost for each kill would be 100. ASan holds freed memory back.
  if (!kSanitized) CHECK(*parseInt(end[1]) - *parseInt(warm[1]) < 100);
  CHECK(Strings(output.begin() + 2, output.end()) ==
        Strings{"zombies 0", cat(kServices), cat(kServices)});
}

TEST_CASE("silent and oversized clients do not hold up others") {
  const SandboxImage image("on property:ping=1\n  setprop pong 1\n");
  image.install("/system/bin/probe", buildPath("tests/probe"));
  CHECK(image.ask("probe loiter 600 >/loiter & poll [ -s /loiter ]; cat /loiter; setprop ping 1; "
                  "await pong 1; echo served") == Strings{"loitering", "served"});
}

TEST_CASE("running out of descriptors is survived") {
  const SandboxImage image(R"(
service a /system/bin/sleep 1000
    socket a stream 0600
    restart_period 5
on init
    start a
on property:go=1
    setrlimit nofile 3 1024
    write /data/short 1
    restart a
    wait /never 6
    wait_for_prop init.svc.a restarting
    trigger later
on later
    setrlimit nofile 1024 1024
    setprop recovered 1
)");
  CHECK(image.ask("setprop go 1; sleep 1; setprop queued 1; await recovered 1; getprop queued; "
                  "await init.svc.a running; ls /dev/socket/a") == Strings{"1", "/dev/socket/a"});
  CHECK_CONTAINS(image.trace().field("command", "error").at(0), "Too many open files");
}

TEST_CASE("failing to fork is survived") {
  const SandboxImage image(R"(
service a /system/bin/sleep 1000
on init
    setrlimit nproc 1 1000
    start a
    exec -- /system/bin/true
    setrlimit nproc 1000 1000
    class_start default
)");
  CHECK(image.ask("getprop init.svc.a") == Strings{"running"});
  const Strings errors = image.trace().field("command", "error");
  REQUIRE(errors.size() == 2);
  for (const std::string& error : errors) CHECK_CONTAINS(error, "cannot fork");
}

TEST_CASE("a log that nobody reads neither stalls the boot nor keeps init awake") {
  std::string script = "on init\n";
  for (int i = 0; i < 20000; ++i) script += "  setprop a.rather.long.name.to.fill.the.log 1\n";
  const SandboxImage image(script + "  write /data/through 1\n");
  Process rcexec([&] {
    std::array<int, 2> unread{};
    REQUIRE((::pipe(unread.data()) == 0 && ::dup2(unread[1], STDERR_FILENO) >= 0));
    return execute(image.command({"--verbose"}));
  });
  CHECK(eventually([&] { return image.scratch().has("data/through"); }));
  REQUIRE(eventually([&] { return contains(image.scratch().read("trace"), "late-init"); }));
  expectToSleepOn(sandboxInit(rcexec));
  ::kill(rcexec.pid(), SIGTERM);
  CHECK(rcexec.wait().status == 0);
}

TEST_CASE("an idle init never wakes") {
  const SandboxImage image(
      "service a /system/bin/sleep 1000\non init\n  start a\n  write /data/ready 1\n");
  Process rcexec(image.command());
  REQUIRE(eventually([&] { return contains(image.scratch().read("trace"), "late-init"); }));
  expectToSleepOn(sandboxInit(rcexec));
}

}  // namespace rc::test

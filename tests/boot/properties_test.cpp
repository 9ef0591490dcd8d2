#include <csignal>
#include <random>
#include <thread>

#include "harness/sandbox.h"

namespace rc::test {
namespace {

/// Boots `image` from `script` at a level that reads only /init.rc, and has a shell run `checks`.
Strings askAtLevel(const SandboxImage& image, int api, std::string_view script,
                   std::string_view checks) {
  image.write("/init.rc", cat(R"(
on init
    export PATH /system/bin
    setprop go 1
on property:go=1
    start check
service check /system/bin/sh -c "umask >/data/umask; sh /system/bin/driver.sh >>/data/out 2>&1; setprop done 1"
    oneshot
    disabled
    socket a-b stream 0600
)",
                              script));
  image.drive(checks);
  image.write("/system/etc/init/zz-driver.rc", "");
  const Finished booted = image.boot({"--api", cat(api), "--until", "done=1", "--timeout", "60"});
  REQUIRE_MESSAGE(booted.status == 0, booted.err);
  return image.output();
}

}  // namespace

TEST_CASE("each generation serves its own tools and starts processes in its own way") {
  const std::vector<std::pair<int, std::string>> levels{
      {8, "0000 32768 none a-b net.a"},  {15, "0000 32768 none a-b net.a"},
      {16, "0077 32768 none a-b net.a"}, {18, "0077 32768 file a-b net.a"},
      {23, "0077 0 file a-b net.a"},     {25, "0077 folder a-b net.a"},
      {27, "0077 folder a_b 2"}};
  for (const auto& level : levels) {
    CAPTURE(level.first);
    const auto& [api, expected] = level;
    const SandboxImage image("");
    image.write("/property_contexts", "net. u:object_r:a:s0\n* u:object_r:b:s0\n");
    CHECK(askAtLevel(image, api, R"(
service idle /system/bin/sleep 1000
    disabled
on property:net.change=net.a
    setprop fired 1
)",
                     R"sh(setprop net.a 1; start idle; await init.svc.idle running
stop idle; await init.svc.idle stopped
areas=none; [ -f /dev/__properties__ ] && areas=file; [ -d /dev/__properties__ ] && areas=folder
echo $(cat /data/umask) ${ANDROID_PROPERTY_WORKSPACE#*,} $areas \
  $(tr '\0' '\n' </proc/$PPID/environ | sed -n 's/^ANDROID_SOCKET_\(.*\)=.*/\1/p') \
  $(getprop net.change) $(getprop ro.property_service.version) $(getprop fired))sh") ==
          Strings{expected});
  }
}

TEST_CASE("at API 19 a start may bring arguments and the first export stands") {
  const SandboxImage image("");
  image.write("/system/bin/say", "#!/system/bin/sh\nsetprop said \"$# $*\"\n", 0755);
  CHECK(askAtLevel(
            image, 19, R"(
on init
    export TWICE 1
    export TWICE 2
service lasting /system/bin/say never
    disabled
service say /system/bin/say own
    oneshot
    disabled
)",
            R"sh(setprop ctl.start lasting:a; setprop ctl.start "say:a b"; await said "3 own a b"
await init.svc.say stopped; start say; await said "1 own"; echo "[$(getprop init.svc.lasting)]"
tr '\0' '\n' </proc/$PPID/environ | grep -E '^(PATH|TWICE)=')sh") ==
        Strings{"[]", "PATH=/system/bin", "TWICE=1", "TWICE=2"});
}

TEST_CASE("at API 9 the shell is held to the lists and properties persist in files") {
  requireSandboxUsers();
  const SandboxImage image("");
  image.scratch().folder("data/property", 0777);
  CHECK(askAtLevel(image, 9, R"(
service zygote /system/bin/sleep 1000
    disabled
service adb /system/bin/sh -c "setprop ctl.stop zygote; setprop persist.sys.b 1; setprop debug.a 1"
    user shell
    oneshot
    disabled
)",
                   R"sh(start zygote; start adb; await debug.a 1; getprop init.svc.zygote
setprop persist.sys.a kept; ls -A /data/property)sh") == Strings{"running", "persist.sys.a"});
  CHECK(askAtLevel(image, 9, "", "getprop persist.sys.a") == Strings{"kept"});
}

TEST_CASE("an application may not control init or store properties") {
  requireSandboxUsers();
  const SandboxImage image(R"(
service target /system/bin/sleep 1000
on property:as=*
    exec - ${as} -- /system/bin/sh -c "for s in 'ctl.start target' 'persist.a 1' 'sys.powerctl nonsense' 'debug.a 1'; do setprop $$s 2>/dev/null && echo ${as} $$s; done >>/data/out"
    setprop tried ${as}
)");
  CHECK(image.ask("for uid in 10123 1000; do setprop as $uid; await tried $uid; done") ==
        Strings{"10123 debug.a 1", "1000 ctl.start target", "1000 persist.a 1",
                "1000 sys.powerctl nonsense", "1000 debug.a 1"});
}

TEST_CASE("clients are held to the rules and to declared types") {
  const SandboxImage image("");
  image.write("/system/etc/selinux/plat_property_contexts",
              "a.count u:object_r:a_prop:s0 exact int\n");
  CHECK(image.ask(R"sh(try() { setprop "$@" 2>/dev/null && echo yes || echo no; }
try a.count many; try a.count 3; try ro.a 1; try ro.a 2; try a..b 1; getprop -Z a.count; getprop ro.a)sh") ==
        Strings{"no", "yes", "yes", "no", "no", "u:object_r:a_prop:s0", "1"});
}

TEST_CASE("an acknowledged persistent set survives SIGKILL of init at any moment") {
  const SandboxImage image(R"(
service writer /system/bin/sh -c "exec probe persist >/data/acknowledged"
on init
    load_persist_props
    write /data/loaded ${persist.count:-0}
    start writer
)");
  image.install("/system/bin/probe", buildPath("tests/probe"));
  const Scratch& scratch = image.scratch();
  const auto acknowledged = [&] {
    const std::string text = scratch.read("data/acknowledged");
    return text.ends_with('\n') ? parseInt(fields(text).back()).value_or(0) : 0;
  };
  std::mt19937 random(5);
  for (int64_t round = 0, promised = 0; round < 25; ++round) {
    Process rcexec(image.command());
    const pid_t init = sandboxInit(rcexec);
    REQUIRE(eventually([&] { return acknowledged() > promised; }));
    CHECK(parseInt(scratch.read("data/loaded")) >= promised);
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 20'000));
    ::kill(init, SIGKILL);
    CHECK(rcexec.wait().status == 1);
    promised = acknowledged();
  }
}

TEST_CASE("a full disk refuses a persistent set and keeps the old file") {
  const SandboxImage image(R"(
on init
    mkdir /data/property
    mount tmpfs tmpfs /data/property size=16k
    load_persist_props
on property:reload=1
    load_persist_props
    setprop reloaded 1
)");
  CHECK(image.ask(R"sh(setprop persist.a old; cat /dev/zero >/data/property/filler 2>/dev/null
setprop persist.a new 2>/dev/null || echo refused; getprop persist.a
rm /data/property/filler; setprop reload 1; await reloaded 1; getprop persist.a
setprop persist.a newer; getprop persist.a)sh") == Strings{"refused", "old", "old", "newer"});
}

TEST_CASE("a script's persistent set takes effect although it cannot be stored") {
  const SandboxImage image(R"(
on init
    mount tmpfs tmpfs /data ro
    load_persist_props
    setprop persist.a 1
on property:persist.a=1
    setprop done 1
)");
  const Finished booted = image.boot({"--until", "done=1", "--timeout", "30"});
  CHECK(booted.status == 0);
  CHECK_CONTAINS(booted.err, "will not outlive this boot");
}

}  // namespace rc::test

#include "harness/sandbox.h"

namespace rc::test {
namespace {

/// `settle NAME` starts a service that is, or becomes, `sleep`, and sets p to its pid.
constexpr std::string_view kSettle = R"sh(
asleep() { p=$(getprop init.svc_debug_pid.$1); [ "$(cut -d' ' -f2,3 /proc/$p/stat)" = "(sleep) S" ]; }
settle() { start $1; poll asleep $1; }
field() { grep "^$1:" /proc/$p/status | tr -s '\t ' ' ' | sed 's/ $//'; }
)sh";

Strings ask(const SandboxImage& image, std::string_view script) {
  return image.ask(cat(kSettle, script));
}

}  // namespace

TEST_CASE("a service gets its user and groups and capabilities") {
  requireSandboxUsers();
  const SandboxImage image(R"(
service plain /system/bin/sleep 1000
    user radio
    group inet log
service capable /system/bin/sleep 1000
    user system
    capabilities KILL NET_RAW
service tamed /system/bin/sleep 1000
    capabilities
)");
  CHECK(ask(image,
            "settle plain; field Uid; field Gid; field Groups; field CapPrm\n"
            "settle capable; field CapEff; field CapBnd\n"
            "settle tamed; field Uid; field CapEff") ==
        Strings{"Uid: 1001 1001 1001 1001", "Gid: 3003 3003 3003 3003", "Groups: 1007",
                "CapPrm: 0000000000000000", "CapEff: 0000000000002020", "CapBnd: 0000000000002020",
                "Uid: 0 0 0 0", "CapEff: 0000000000000000"});
}

TEST_CASE("a child that cannot be set up does not run and says which step failed") {
  requireSandboxUsers();
  const SandboxImage image(R"(
service unmapped /system/bin/touch /data/ran
    user 4000000000
    oneshot
service inverted /system/bin/touch /data/ran
    rlimit nofile 100 1
    oneshot
service unexpanded /system/bin/touch /data/ran ${unset}
    oneshot
service text /system/etc/init/hw/init.rc
    oneshot
service absent /system/bin/absent
on init
    exec_start unmapped
    exec_start inverted
    exec_start unexpanded
    exec_start text
    start absent
    setprop done 1
)");
  const std::string log = image.boot({"--until", "done=1"}).err;
  CHECK(!image.scratch().has("data/ran"));
  CHECK_CONTAINS(log, "'unmapped': setuid(4000000000)");
  CHECK_CONTAINS(log, "'inverted': cannot limit resource 7");
  CHECK_CONTAINS(log, "'unexpanded': property 'unset' is not set");
  CHECK_CONTAINS(log, "'text': cannot execute");
  CHECK_CONTAINS(image.trace().field("command", "error").at(0), "cannot find '/system/bin/absent'");
  CHECK(image.trace().field("exit", "signal") == Strings{"6", "6", "6"});
}

TEST_CASE("nothing of init's leaks into a service") {
  const SandboxImage image(R"(
service other /system/bin/sleep 1000
    socket other stream 0600
service a /system/bin/sleep 1000
    setenv B ${literal}
    file /system/bin/sleep r
on init
    export A ${ro.hardware}
    export B replaced
)");
  CHECK(ask(image, R"sh(start other; settle a; field SigBlk; field SigIgn; field Umask
for f in /proc/$p/fd/*; do readlink $f; done | sort
tr '\0' '\n' </proc/$p/environ | sed 's/^\(PATH\|ANDROID[^=]*\)=.*/\1/')sh") ==
        Strings{"SigBlk: 0000000000000000", "SigIgn: 0000000000000000", "Umask: 0077", "/dev/null",
                "/dev/null", "/dev/null", "/system/bin/busybox", "PATH", "A=unknown",
                "B=${literal}", "ANDROID_FILE__system_bin_sleep"});
}

TEST_CASE("sockets of every type are passed and removed with their service") {
  const SandboxImage image(R"(
service a /system/bin/sh -c "probe sockets s d q_1 >>/data/out; exec sleep 1000"
    socket s stream+listen 0660
    socket d dgram+passcred 0222
    socket q-1 seqpacket 0600
)");
  image.install("/system/bin/probe", buildPath("tests/probe"));
  CHECK(ask(image,
            "settle a; cd /dev/socket; stat -c '%n %a' s d; stop a; [ -e s ] || echo removed") ==
        Strings{"s type=1 passcred=0 listening=1", "d type=2 passcred=1 listening=0",
                "q_1 type=5 passcred=0 listening=0", "s 660", "d 222", "removed"});
}

TEST_CASE("limits and priorities take effect") {
  const SandboxImage image(R"(
service a /system/bin/sleep 1000
    priority 19
    ioprio be 6
    oom_score_adjust 1000
    rlimit nofile 50 60
    writepid /data/pid
)");
  CHECK(ask(image,
            R"sh(settle a; cut -d' ' -f19 /proc/$p/stat; ionice -p $p; cat /proc/$p/oom_score_adj
grep 'open files' /proc/$p/limits | tr -s ' '; [ $(cat /data/pid) = $p ] && echo pid)sh") ==
        Strings{"19", "best-effort: prio 6", "1000", "Max open files 50 60 files ", "pid"});
}

TEST_CASE("namespaces are made and entered") {
  const SandboxImage image(R"(
service boxed /system/bin/sh -c "echo $$$$ $$(cat /proc/1/comm) $$(ls /proc/1/fd) >/data/boxed; exec sleep 1000"
    namespace pid
service networked /system/bin/sleep 1000
    enter_namespace net /dev/network
)");
  CHECK(ask(image, R"sh(start boxed; poll [ -s /data/boxed ]; cat /data/boxed
unshare -n sleep 1000 & other=$!
differs() { [ "$(readlink /proc/$other/ns/net)" != "$(readlink /proc/1/ns/net)" ]; }; poll differs
ln -s /proc/$other/ns/net /dev/network
settle networked; [ $(readlink /proc/$p/ns/net) = $(readlink /proc/$other/ns/net) ] && echo entered)sh") ==
        Strings{"2 boxed 0 1 2", "entered"});
}

TEST_CASE("output reaches the console and the kernel's log") {
  const SandboxImage image(R"(
service shell /system/bin/sh -c "[ -t 0 ] && [ $$(cut -d' ' -f6 /proc/self/stat) = $$$$ ] && echo a session on a terminal"
    console
service chatty /system/bin/sh -c "echo to the log >&2"
    stdio_to_kmsg
service quiet /system/bin/echo unheard
service homeless /system/bin/true
    console absent
on init
    exec_start shell
    exec_start chatty
    exec_start quiet
    start homeless
    write /dev/console written\n

    wait /never 0.2
    setprop done 1
)");
  const std::string log = image.boot({"--until", "done=1"}).err;
  CHECK_CONTAINS(log, "| a session on a terminal");
  CHECK_CONTAINS(log, "| written");
  CHECK_CONTAINS(log, "| to the log");
  CHECK(!contains(log, "unheard"));
  CHECK(image.trace().spawned() == Strings{"shell", "chatty", "quiet"});
}

TEST_CASE("gentle_kill sends SIGTERM first and sigstop stops before the program") {
  const SandboxImage image(R"(
service gentle /system/bin/sh -c "trap 'echo terminated >>/data/out' TERM; setprop trapped 1; while true; do sleep 1000 & wait; done"
    gentle_kill
service stopped /system/bin/sleep 1000
    sigstop
)");
  CHECK(ask(image, R"sh(start gentle; await trapped 1; stop gentle; getprop init.svc.gentle
start stopped; p=$(getprop init.svc_debug_pid.stopped); poll grep -q '^State:.T' /proc/$p/status
field Name; kill -CONT $p; poll asleep stopped; field Name)sh") ==
        Strings{"terminated", "stopped", "Name: init", "Name: sleep"});
  CHECK(image.trace().field("exit", "signal").at(0) == "9");
}

TEST_CASE("a service takes its process group with it and orphans are reaped") {
  const SandboxImage image(R"(
service family /system/bin/sh -c "sleep 1000 & echo $$! >/data/child; (setsid sleep 0.1 & echo $$! >/data/orphan); exec sleep 1000"
)");
  CHECK(ask(image, R"sh(settle family; kill -9 $p
for f in child orphan; do poll [ ! -e /proc/$(cat /data/$f) ] && echo $f gone; done)sh") ==
        Strings{"child gone", "orphan gone"});
}

TEST_CASE("services are controlled through their interfaces") {
  const SandboxImage image(R"(
service a /system/bin/sleep 1000
    interface aidl demo
on property:go=1
    interface_stop aidl/demo
)");
  CHECK(ask(image,
            "setprop ctl.interface_start aidl/demo; getprop init.svc.a; setprop go 1; await "
            "init.svc.a stopped\n"
            "setprop ctl.interface_start aidl/other 2>/dev/null || echo refused") ==
        Strings{"running", "refused"});
}

}  // namespace rc::test

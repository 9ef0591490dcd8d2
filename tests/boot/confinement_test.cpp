// What the scripts here attack is either made by the test or merely opened, never written.

#include <grp.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include <csignal>

#include "harness/sandbox.h"
#include "support/files.h"

namespace rc::test {
namespace {

constexpr uid_t kOrdinaryUser = 54321;

constexpr std::string_view kVandal = R"(
on init
    mount none none /system remount bind rw
    mount none none /system remount rw
    write /system/victim changed
    write /top-level changed
    chmod 0777 /system/victim
    chown shell shell /system/victim
    rm /system/victim
    mkdir /system/new
    write /proc/1/root/system/victim changed
    hostname inside
)";

constexpr std::string_view kEscapes = R"sh(
can() { l=$1; shift; if ("$@") 2>/dev/null; then echo "can $l"; fi; }
opens() { exec 3>>"$1"; }
for f in /proc/sys/kernel/printk /proc/sys/vm/drop_caches /proc/sysrq-trigger /sys/power/state; do can "open $f" opens $f; done
can "remount the image" mount -o remount,bind,rw /system
can "remount a device" mount -o remount,bind,rw /dev/null
can "uncover /sys" umount /sys
mkdir /mount
for type in sysfs cgroup2 devtmpfs debugfs; do can "mount $type" mount -t $type none /mount; done
can "make a block device" mknod /dev/disk b 7 99
can "see the host" ls "$(getprop host.path)"
can "see the host through .." ls "/proc/1/root/../../$(getprop host.path)"
can "change its own network" ip link set lo up
ls -l /proc/1/fd /proc/1/exe | grep "$(getprop host.path)"
hostname
)sh";

std::string snapshot(const std::string& folder) {
  return run({"find", folder, "-printf", "%p %y %m %U:%G %s %T@\n"}).out;
}

/// Boots the vandal with a copy of rcexec that anyone can run, after `becomeUser`.
Finished checkConfinement(const std::function<void()>& becomeUser) {
  const SandboxImage image(kVandal);
  image.write("/system/victim", "intact", 0666);
  image.write("/top-level", "intact", 0666);
  image.drive(kEscapes);
  image.scratch().write("trace", "", 0666);
  // Owning the image must not help.
  if (::geteuid() == 0)
    REQUIRE(run({"chown", "-hR", cat(kOrdinaryUser), image.scratch().path("root")}).status == 0);

  const std::string before = snapshot(image.scratch().path("root"));
  const std::string hostName = run({"uname", "-n"}).out;
  Strings command = image.command({"--prop", "host.path=" + image.scratch().path()});
  command.front() = image.scratch().path("root/system/bin/rcexec");
  Finished booted = Process([&] {
                      becomeUser();
                      return execute(command);
                    }).wait();

  CHECK_MESSAGE(booted.status == 0, booted.err);
  CHECK(image.output() == Strings{"can change its own network", "inside"});
  CHECK(snapshot(image.scratch().path("root")) == before);
  CHECK(run({"uname", "-n"}).out == hostName);
  return booted;
}

void becomeOrdinaryUser() {
  REQUIRE((::setgroups(0, nullptr) == 0 && ::setgid(kOrdinaryUser) == 0 &&
           ::setuid(kOrdinaryUser) == 0));
}

void requireRoot() {
  if (::geteuid() != 0) skip("only root can become another user");
  requireSandboxUsers();
}

/// Gives the ordinary user a name and subordinate ids, in a mount namespace of the caller's own.
void grantSubordinateIds(const Scratch& scratch) {
  REQUIRE((::unshare(CLONE_NEWNS) == 0 &&
           ::mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) == 0));
  scratch.write("passwd", cat("tester:x:", kOrdinaryUser, ':', kOrdinaryUser, "::/:/bin/sh\n"));
  for (const char* name : {"subuid", "subgid"}) scratch.write(name, "tester:1900000000:65536\n");
  for (const char* name : {"passwd", "subuid", "subgid"}) {
    REQUIRE(::mount(scratch.path(name).c_str(), cat("/etc/", name).c_str(), nullptr, MS_BIND,
                    nullptr) == 0);
  }
}

}  // namespace

TEST_CASE("scripts cannot reach the host or change the image") {
  checkConfinement([] {});
}

TEST_CASE("an ordinary user without subordinate ids is confined and warned") {
  requireRoot();
  CHECK_CONTAINS(checkConfinement(becomeOrdinaryUser).err, "no subordinate ids");
}

TEST_CASE("an ordinary user with subordinate ids is confined") {
  requireRoot();
  if (run({"sh", "-c", "command -v newuidmap && test -f /etc/subuid -a -f /etc/subgid"}).status !=
      0)
    skip("uidmap is not installed");
  const Scratch scratch;
  const Finished booted = checkConfinement([&] {
    grantSubordinateIds(scratch);
    becomeOrdinaryUser();
  });
  CHECK(!contains(booted.err, "no subordinate ids"));
}

TEST_CASE("nothing in the sandbox is the host's root") {
  const SandboxImage image("on init\n  write /data/made x\n  setprop ready 1\n");
  Process rcexec(image.command());
  REQUIRE(eventually([&] { return image.scratch().has("data/made"); }));
  const pid_t init = sandboxInit(rcexec);

  for (const char* map : {"uid_map", "gid_map"}) {
    const std::string text = must(readFile(cat("/proc/", init, '/', map)));
    for (const std::string_view line : split(trim(text), '\n')) CHECK(fields(line).at(1) != "0");
  }
  for (const char* kind : {"user", "pid", "mnt", "net", "uts", "ipc"}) {
    CHECK(must(readLink(cat("/proc/", init, "/ns/", kind))) !=
          must(readLink(cat("/proc/self/ns/", kind))));
  }
  struct stat made {};
  REQUIRE(::stat(image.scratch().path("data/made").c_str(), &made) == 0);
  CHECK((made.st_uid != 0 && made.st_gid != 0));
}

TEST_CASE("a --data folder is never taken from its owner") {
  requireRoot();
  const Scratch scratch;
  scratch.write("root/system/etc/init/hw/init.rc",
                "on init\n  write /data/a 1\n  setprop done 1\n");
  scratch.write("full/precious", "");
  const auto boot = [&](std::string_view data) {
    return run({tool("rcexec"), "--sandbox", "--root", scratch.path("root"), "--data",
                scratch.path(data), "--until", "done=1"});
  };
  CHECK_CONTAINS(boot("full").err, "chown -R");
  CHECK_CONTAINS(boot("").err, "holds the image");
  CHECK(boot("new").status == 0);
  CHECK(scratch.read("new/a") == "1");
}

TEST_CASE("a kernel that forbids namespaces is named as the reason") {
  requireSandbox();
  const Scratch scratch;
  scratch.write("system/etc/init/hw/init.rc", "");
  Process refused([&] {
    // The limit is that of a user namespace made here, and so is nobody else's.
    const std::string user = cat("1000 ", ::geteuid(), " 1");
    const std::string group = cat("1000 ", ::getegid(), " 1");
    REQUIRE(::unshare(CLONE_NEWUSER) == 0);
    must(writeExisting("/proc/self/setgroups", "deny"));
    must(writeExisting("/proc/self/uid_map", user));
    must(writeExisting("/proc/self/gid_map", group));
    must(writeExisting("/proc/sys/user/max_user_namespaces", "0"));
    return execute({tool("rcexec"), "--sandbox", "--root", scratch.path()});
  });
  const Finished finished = refused.wait();
  CHECK(finished.status == 2);
  CHECK_CONTAINS(finished.err, "max_user_namespaces");
}

TEST_CASE("an image that could lead out or be changed is refused") {
  const SandboxImage image("");
  const Scratch& scratch = image.scratch();
  const Finished within = run({tool("rcexec"), "--sandbox", "--root", scratch.path("root"),
                               "--data", scratch.path("root/data/")});
  CHECK_CONTAINS(within.err, "is within the image");
  CHECK(!scratch.has("root/data"));

  REQUIRE(::mkfifo(scratch.path("root/system/bin/pipe").c_str(), 0666) == 0);
  CHECK_CONTAINS(image.boot().err, "is a pipe or socket");
}

}  // namespace rc::test

#include "harness/sandbox.h"

namespace rc::test {

TEST_CASE("file commands make and change and remove") {
  requireSandboxUsers();
  const SandboxImage image(R"(
on init
    mkdir /t
    mkdir /t/d 0700
    mkdir /t/d/ 02750 system log
    write /t/f "two\nlines"
    copy /t/f /t/copy
    copy_per_line /t/f /t/last
    chmod 0640 /t/f
    chown radio /t/f
    symlink f /t/link
    write /t/gone 1
    rm /t/gone
    mkdir /t/gone.d
    rmdir /t/gone.d
    readahead /t --fully
)");
  CHECK(image.ask("cd /t; stat -c '%n %a %u:%g' *; cat copy; echo; readlink link") ==
        Strings{"copy 600 0:0", "d 2750 1000:1007", "f 640 1001:0", "last 600 0:0", "link 777 0:0",
                "two\\nlines", "f"});
  CHECK(image.trace().field("command", "error").empty());
}

TEST_CASE("file commands neither follow a last link nor block") {
  const SandboxImage image(R"(
on init
    mkdir /t
    write /t/target kept
    symlink target /t/link
    symlink /t /t/up
    write /t/open secret
    chmod 0666 /t/open
    exec -- /system/bin/mkfifo /t/pipe

    write /t/link changed
    chmod 0777 /t/link
    mkdir /t/up/ 0700
    copy /t/link /t/copy
    copy /t/open /t/copy
    write /t/pipe nobody-reads
)");
  CHECK(
      image.ask("cd /t; cat target; echo; stat -c '%n %a' . target; [ -e copy ] || echo no copy") ==
      Strings{"kept", ". 755", "target 600", "no copy"});
  CHECK(image.trace().field("command", "error").size() == 6);
}

TEST_CASE("exec waits and exec_background does not") {
  requireSandboxUsers();
  const SandboxImage image(R"(
on init
    write /exports "export FROM_FILE yes"
    load_exports /exports
    exec_background -- /system/bin/sh -c "until [ -e /go ]; do sleep 0.01; done; echo background >>/data/out; touch /over"
    exec - system log inet -- /system/bin/sh -c "echo $$(id -u) $$(id -G) $$FROM_FILE >>/data/out"
    exec /system/bin/sh -c "echo second >>/data/out"
    write /go 1
    wait /over 60
)");
  CHECK(image.ask("") == Strings{"1000 1007 3003 yes", "second", "background"});
}

TEST_CASE("system commands act on the sandbox's own namespaces") {
  const SandboxImage image(R"(
on init
    hostname phone
    domainname lab
    ifup lo
    setrlimit nofile 200 300
    mkdir /a
    mkdir /b
    mount tmpfs tmpfs /a noexec size=64k
    mount tmpfs tmpfs /b
    umount /b
)");
  CHECK(
      image.ask(
          R"sh(cat /proc/sys/kernel/hostname /proc/sys/kernel/domainname; ip link show lo | grep -o ,UP; ulimit -Hn
grep -E ' /[ab] ' /proc/mounts | grep -oE ' /.|noexec|size=64k')sh") ==
      Strings{"phone", "lab", ",UP", "300", " /a", "noexec", "size=64k"});
}

TEST_CASE("what cannot be carried out fails and says so") {
  const SandboxImage image(
      "on init\n  mount_all /fstab\n  swapon_all\n  verity_update_state\n  umount_all\n  "
      "verity_update_state\n  setprop done 1\n");
  REQUIRE(image.boot({"--until", "done=1"}).status == 0);
  const Strings errors = image.trace().field("command", "error");
  CHECK(errors.size() == 5);
  for (const std::string& error : errors) CHECK_CONTAINS(error, "is not supported");
}

TEST_CASE("loglevel sets how much is logged") {
  const SandboxImage image(
      "on init\n  setprop a hidden\n  loglevel 7\n  setprop a shown\n  setprop done 1\n");
  const std::string log = image.boot({"--until", "done=1"}).err;
  CHECK_CONTAINS(log, "a=shown");
  CHECK(!contains(log, "hidden"));
}

TEST_CASE("an old level's commands work") {
  const SandboxImage image("");
  image.write("/init.rc",
              "on init\n  mkdir /old\n  chdir /old\n  write here 1\n  chroot /old\n  copy /here "
              "/there\n  powerctl reboot,old\n");
  CHECK(image.boot({"--api", "19"}).status == 0);
  CHECK(image.trace().field("command", "error").empty());
  CHECK(image.trace().field("reboot", "target") == Strings{"old"});
}

}  // namespace rc::test

#include "harness/sandbox.h"

#include <span>

#include "support/files.h"

namespace rc::test {
namespace {

constexpr std::string_view kDriverService = R"(
service driver /system/bin/sh -c "sh /system/bin/driver.sh >>/data/out 2>&1; setprop sys.powerctl shutdown,driven"
    class driver
    user root
    oneshot
on late-init
    setprop driver.go 1
on property:driver.go=1
    start driver
)";

constexpr std::string_view kDriverFunctions = R"sh(
umask 022
poll() { n=0; until "$@"; do n=$((n+1)); [ $n -lt 3000 ] || { echo "gave up: $*"; return 1; }; sleep 0.01; done; }
is() { [ "$(getprop "$1")" = "$2" ]; }
await() { poll is "$1" "$2"; }
)sh";

Finished probe() {
  const Scratch scratch;
  scratch.write("system/etc/init/hw/init.rc", "");
  return run(
      {tool("rcexec"), "--sandbox", "--root", scratch.path(), "--prop", "a=1", "--until", "a=1"});
}

}  // namespace

/// Only the kernel's refusal is a reason to skip. Any other failure is ours.
void requireSandbox() {
  const Finished probed = probe();
  if (contains(probed.err, "--simulate needs none")) skip(probed.err);
  REQUIRE_MESSAGE(probed.status == 0, probed.err);
}

void requireSandboxUsers() {
  requireSandbox();
  if (contains(probe().err, "no subordinate ids")) skip("the sandbox has only one id");
}

SandboxImage::SandboxImage(std::string_view firstScript) {
  requireSandbox();
  write("/system/etc/init/hw/init.rc", firstScript);
  scratch_.folder("data", 0777);
  install("/system/bin/rcexec", tool("rcexec"));
  for (const char* name : {"getprop", "setprop", "start", "stop"})
    scratch_.link(cat("root/system/bin/", name), "rcexec");

  const Finished busybox = run({"sh", "-c", "command -v busybox && busybox --list"});
  if (busybox.status != 0) skip("busybox-static is not installed");
  const auto names = fields(busybox.out);
  install("/system/bin/busybox", std::string(names.front()));
  for (const std::string_view name : std::span(names).subspan(1)) {
    if (const std::string path = cat("root/system/bin/", name); !scratch_.has(path))
      scratch_.link(path, "busybox");
  }
}

void SandboxImage::write(std::string_view path, std::string_view bytes, mode_t mode) const {
  scratch_.write(cat("root", path), bytes, mode);
}

void SandboxImage::install(std::string_view path, const std::string& program) const {
  write(path, must(readFile(program)), 0755);
}

void SandboxImage::drive(std::string_view script) const {
  write("/system/etc/init/zz-driver.rc", kDriverService);
  write("/system/bin/driver.sh", cat(kDriverFunctions, script, '\n'));
  scratch_.write("data/out", "", 0666);
}

Strings SandboxImage::command(const Strings& flags) const {
  Strings words = {tool("rcexec"), "--sandbox",           "--root",  scratch_.path("root"),
                   "--data",       scratch_.path("data"), "--trace", scratch_.path("trace")};
  words.insert(words.end(), flags.begin(), flags.end());
  return words;
}

Strings SandboxImage::ask(std::string_view script, const Strings& flags) const {
  drive(script);
  const Finished booted = boot(flags);
  REQUIRE_MESSAGE(booted.status == 0, cat(booted.err, scratch_.read("data/out")));
  return output();
}

Strings SandboxImage::output() const {
  const std::string text = scratch_.read("data/out");
  const auto lines = split(text, '\n');
  return {lines.begin(), lines.end() - (lines.back().empty() ? 1 : 0)};
}

pid_t sandboxInit(const Process& rcexec) {
  // Not every kernel has /proc/PID/task/PID/children.
  std::optional<int64_t> found;
  REQUIRE(eventually([&] {
    for (const DirectoryEntry& entry : must(listDirectory("/proc"))) {
      const std::string status =
          parseInt(entry.name) ? readFile(cat("/proc/", entry.name, "/status")).value_or("") : "";
      if (status.starts_with("Name:\tinit\n") &&
          contains(status, cat("\nPPid:\t", rcexec.pid(), '\n')))
        found = parseInt(entry.name);
    }
    return found.has_value();
  }));
  return static_cast<pid_t>(*found);
}

}  // namespace rc::test

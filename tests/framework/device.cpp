#include "framework/device.h"

#include <llvm/Support/JSON.h>

#include <algorithm>

#include "framework/fixture.h"
#include "support/files.h"

namespace rc::test {
namespace {

constexpr const char* kDriverService = R"(
service driver /system/bin/sh /system/etc/driver.sh
    user root
    disabled
    oneshot

on boot
    start driver

on property:init.svc.zygote=restarting
    setprop test.zygote_died 1
)";

std::string describeEvent(std::string_view line) {
  auto parsed = llvm::json::parse(llvm::StringRef(line.data(), line.size()));
  if (!parsed) FAIL(llvm::toString(parsed.takeError()));
  const llvm::json::Object& event = *parsed->getAsObject();
  const auto text = [&](const char* key) { return event.getString(key).getValueOr("").str(); };
  const std::string kind = text("event");
  if (kind == "spawn") return "spawn " + text("service");
  if (kind == "property") return cat(text("name"), '=', text("value"));
  if (kind == "reboot") return "reboot " + text("target");
  if (kind == "exit") {
    const auto signal = event.getInteger("signal");
    return cat("exit ", text("service"), ' ', signal ? *signal : *event.getInteger("status"));
  }
  if (kind != "command") return cat('(', kind, ')');
  Strings words;
  for (const auto& word : *event.getArray("words")) words.push_back(word.getAsString()->str());
  return join(words, " ");
}

}  // namespace

Strings Boot::only(const Strings& wanted) const {
  Strings kept = events;
  std::erase_if(kept, [&](const auto& event) { return std::ranges::count(wanted, event) == 0; });
  return kept;
}

Strings Boot::logged(const std::string& start) const {
  Strings lines;
  const std::string marker = "| " + start;
  for (const std::string_view line : split(log, '\n')) {
    const size_t at = line.find(marker);
    if (at != std::string_view::npos) lines.emplace_back(line.substr(at + marker.size()));
  }
  return lines;
}

Device::Device() {
  needRoot();
  if (run({"unshare", "--user", "--pid", "--mount", "--fork", "true"}).status != 0) {
    skip("this machine allows no user namespaces");
  }
  REQUIRE(run({"cp", "-a", buildPath("demo"), scratch_.path("root")}).status == 0);
  for (const char* plugin : {"libprobe.so", "libstuck.so"}) {
    write(cat("/system/lib64/", plugin), must(readFile(buildPath(cat("plugins/", plugin)))));
  }
  write("/system/etc/init/driver.rc", kDriverService);
}

void Device::write(const std::string& path, const std::string& text) const {
  scratch_.write("root" + path, text);
}

void Device::append(const std::string& path, const std::string& text) const {
  write(path, scratch_.read("root" + path) + text);
}

void Device::remove(const std::string& path) const {
  REQUIRE(::unlink(scratch_.path("root" + path).c_str()) == 0);
}

Boot Device::boot(const std::string& script, const Strings& properties) const {
  write("/system/etc/driver.sh", cat(must(readFile(sourcePath("tests/framework/driver.sh"))),
                                     script, "\nsetprop test.done 1\n"));
  Strings command{tool("rcexec"),
                  "--sandbox",
                  "--root=" + scratch_.path("root"),
                  "--data=" + scratch_.path("data"),
                  "--trace=" + scratch_.path("trace"),
                  "--until=test.done=1",
                  "--timeout=90"};
  for (const std::string& property : properties) command.push_back("--prop=" + property);
  const Finished init = run(command);

  Boot boot{init.status, scratch_.read("data/out"), init.err};
  const std::string trace = scratch_.read("trace");
  for (const std::string_view line : split(trace, '\n')) {
    if (!line.empty()) boot.events.push_back(describeEvent(line));
  }
  const bool ended = std::ranges::any_of(boot.events, [](const std::string& event) {
    return event == "test.done=1" || event.starts_with("reboot ");
  });
  REQUIRE_MESSAGE(ended, cat("the script did not end. It printed:\n", boot.out, boot.log));
  return boot;
}

}  // namespace rc::test

#include "framework/device.h"

#include <algorithm>

#include "support/files.h"

namespace rc::test {
namespace {

std::string describeEvent(const Trace::Line& line) {
  const std::string& kind = line.at("event");
  if (kind == "spawn") return "spawn " + line.at("service");
  if (kind == "property") return cat(line.at("name"), '=', line.at("value"));
  if (kind == "reboot") return "reboot " + line.at("target");
  if (kind == "exit") {
    return cat("exit ", line.at("service"), ' ',
               line.at(line.contains("signal") ? "signal" : "status"));
  }
  return kind == "command" ? line.at("words") : cat('(', kind, ')');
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
  requireSandboxUsers();
  const std::string root = image_.scratch().path("root");
  REQUIRE(run({"cp", "-a", "--remove-destination", buildPath("demo/."), root}).status == 0);
  for (const char* plugin : {"libwitness.so", "libstuck.so"}) {
    image_.install(cat("/system/lib64/", plugin), buildPath(cat("plugins/", plugin)));
  }
  write("/system/etc/init/test.rc",
        "on property:init.svc.zygote=restarting\n    setprop test.zygote_died 1\n");
}

void Device::write(const std::string& path, const std::string& text) const {
  image_.write(path, text);
}

void Device::append(const std::string& path, const std::string& text) const {
  write(path, image_.scratch().read("root" + path) + text);
}

void Device::remove(const std::string& path) const {
  REQUIRE(::unlink(image_.scratch().path("root" + path).c_str()) == 0);
}

Boot Device::boot(const std::string& script, const Strings& properties) const {
  image_.drive(must(readFile(sourcePath("tests/framework/driver.sh"))) + script);
  Strings flags{"--timeout=100"};
  for (const std::string& property : properties) flags.push_back("--prop=" + property);
  const Finished init = image_.boot(flags);

  Boot boot{init.status, image_.scratch().read("data/out"), init.err};
  const Trace trace = image_.trace();
  const bool ended = !trace.field("reboot", "target").empty() && !contains(boot.out, "gave up");
  REQUIRE_MESSAGE(ended, cat("the script did not get through. It printed:\n", boot.out, boot.log));
  for (const Trace::Line& line : trace.lines()) {
    std::string event = describeEvent(line);
    if (event == "sys.powerctl=shutdown,driven") break;
    boot.events.push_back(std::move(event));
  }
  return boot;
}

}  // namespace rc::test

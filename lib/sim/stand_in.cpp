#include "sim/stand_in.h"

#include <algorithm>

#include "image/data_files.h"
#include "image/platform_facts.h"
#include "language/keywords.h"

namespace rc::sim {
namespace {

using Fact = image::PlatformFacts::Kind;

/// The facts say what the platform has. These say when it is started.
struct Daemon {
  std::string_view name;
  std::string_view command;
  std::string_view event;
  bool critical;
};
constexpr Daemon kDaemons[] = {
    {"ueventd", "/system/bin/ueventd", "early-init", true},
    {"logd", "/system/bin/logd", "init", false},
    {"servicemanager", "/system/bin/servicemanager", "init", true},
    {"hwservicemanager", "/system/bin/hwservicemanager", "init", true},
    {"zygote", "/system/bin/app_process --zygote --start-system-server", "zygote-start", false},
};

struct ClassStart {
  std::string_view name;
  std::string_view event;
};
constexpr ClassStart kClasses[] = {{"early_hal", "late-fs"}, {"hal", "boot"},
                                   {"core", "boot"},         {"default", "boot"},
                                   {"main", "nonencrypted"}, {"late_start", "nonencrypted"},
                                   {"charger", "charger"}};

std::string action(std::string_view event, std::string_view command) {
  return cat("on ", event, "\n    ", command, '\n');
}

std::string service(std::string_view name, std::string_view command, bool critical) {
  return cat("service ", name, ' ', command, "\n    user root\n    disabled\n",
             critical ? "    critical\n" : "");
}

std::string eventsOf(const image::PlatformFacts& facts, int api, const Mentions& mentions) {
  std::string text;
  for (const std::string_view event : facts.names(Fact::Sequence)) {
    if (event.empty()) continue;
    for (const std::string_view next : facts.eventsAfter(event))
      text += action(event, cat("trigger ", next));
  }
  // The device's mount_all, which raises this, may well be in a script that the tree lacks.
  if (!mentions.mountsAll || !facts.raises("nonencrypted"))
    text += action("boot", "trigger nonencrypted");
  for (const char* keyword : {"load_persist_props", "parse_apex_configs", "perform_apex_config"}) {
    if (language::findKeyword(keyword)->existsAt(api)) text += action("post-fs-data", keyword);
  }
  for (const ClassStart& start : kClasses) {
    if (facts.has(Fact::StartedClass, start.name))
      text += action(start.event, cat("class_start ", start.name));
  }
  return text;
}

}  // namespace

void Mentions::add(std::string_view script) {
  for (const std::string_view line : image::contentLines(script)) {
    auto words = fields(line);
    if (words.size() > 1 && words[0] == "onrestart") words.erase(words.begin());
    if (words.size() < 2) continue;
    const std::string_view keyword = words[0];
    if (keyword == "service") defined.emplace(words[1]);
    if (keyword == "start" || keyword == "stop" || keyword == "restart" || keyword == "enable")
      controlled.emplace(words.back());
    mountsAll |= keyword == "mount_all";
    for (const std::string_view word : words) {
      if (word.starts_with("vendor_") && !contains(word, ":")) vendorNames.emplace(word);
    }
  }
}

std::string standInScript(int api, const Mentions& mentions) {
  const image::PlatformFacts facts(api);
  std::string text = "# Stands in for the platform's scripts.\n";
  for (const std::string_view path : facts.names(Fact::Import)) {
    if (contains(path, "${ro.hardware}")) text += cat("import ", path, '\n');
  }
  for (const Daemon& daemon : kDaemons) {
    if (!facts.mayDefineService(daemon.name)) continue;
    if (!mentions.defined.contains(daemon.name))
      text += service(daemon.name, daemon.command, daemon.critical);
    text += action(facts.raises(daemon.event) ? daemon.event : "boot", cat("start ", daemon.name));
  }
  for (const std::string& name : mentions.controlled) {
    const bool isDefined =
        mentions.defined.contains(name) || std::ranges::count(kDaemons, name, &Daemon::name) > 0;
    if (!isDefined && facts.mayDefineService(name))
      text += service(name, "/system/bin/" + name, false);
  }
  return text + eventsOf(facts, api, mentions);
}

}  // namespace rc::sim

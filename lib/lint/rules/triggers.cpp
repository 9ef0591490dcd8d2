// Actions that load, and never run.

#include <unordered_set>

#include "lint/rules/common.h"

namespace rc::lint::rules {
namespace {

/// Why no value that a property will have can match.
std::optional<std::string> whyNever(const language::Condition& condition) {
  const auto& [name, value, range] = condition;
  if (!name.empty() && contains("!<>", name.substr(name.size() - 1))) {
    return cat("init has no ", name.back(), "=, and takes ", quote(name),
               " for the property's name: test for each value that should match");
  }
  if (name.empty()) return "it names no property: write property:NAME=VALUE";
  if (!property::isLegalName(name)) return cat("no property can be named ", quote(name));
  if (value.starts_with('=')) return cat("init compares with ", quote(value), ": write one =");
  if (holdsAny(value, {"&&", "||"}) || contains(value, "property:")) {
    return cat("init compares with all of ", quote(value), ": triggers are joined by && with ",
               "spaces around it");
  }
  if (value != "*" && contains(value, "*")) {
    return cat("only a lone * is a wildcard, so init compares with ", quote(value), " as it is");
  }
  if (contains(value, "${")) return "init does not expand properties in a trigger";
  if (value.size() > 2 && value.starts_with('\'') && value.ends_with('\'')) {
    return "single quotes are a part of the value: use double quotes or none";
  }
  if (name.starts_with("init.svc.") &&
      !isOneOf(value, {"running", "stopped", "stopping", "restarting", "*", ""})) {
    return cat("a service is running, restarting, stopping or stopped, and never ", quote(value));
  }
  if (property::isControl(name)) return "ctl.* messages never become values";
  return std::nullopt;
}

void checkNeverMatches(const Project& project, Reporter& report) {
  for (const ActionEntry& entry : project.index().actions()) {
    for (const language::Condition& condition : entry.action->conditions) {
      const auto why = whyNever(condition);
      if (why) report(entry.at(condition.range), "this action never runs, because ", *why);
    }
  }
}

constexpr Rule kTriggerNeverMatches{
    "trigger-never-matches",
    Severity::Warning,
    "A property trigger can never be true.",
    "The name is all that comes before the first `=`, and the value is compared as plain text. "
    "There is no `!=`, `==`, `||` or pattern, other than a lone `*`. Nothing is logged.",
    "on property:ro.boot.mode!=factory\n    start adbd",
    "on property:ro.boot.mode=normal\n    start adbd",
    checkNeverMatches};

void checkDanglingAnd(const Project& project, Reporter& report) {
  for (const ActionEntry& entry : project.index().actions()) {
    const auto words = entry.action->section->header.words;
    if (words.size() % 2 == 0 || words.back().text != "&&") continue;
    report(entry.at(words.back().range),
           "nothing follows this &&, so the action runs on the triggers before it alone: end the "
           "line with \\ to go on in the next");
  }
}

constexpr Rule kDanglingAnd{
    "dangling-and",
    Severity::Warning,
    "An `on` line ends with `&&`.",
    "Init and AOSP's build check both accept it. The condition that was to follow does not count, "
    "so the action runs more often than was meant.",
    "on boot &&\n    start adbd",
    "on boot && property:ro.debuggable=1\n    start adbd",
    checkDanglingAnd};

struct RetiredProperty {
  std::string_view name;
  int lastApi;
  std::string_view advice;
};

constexpr RetiredProperty kRetired[] = {
    {"vold.decrypt", 32, "full-disk encryption is gone; use 'boot' or sys.boot_completed"},
    {"vold.encrypt_progress", 32, "full-disk encryption is gone"},

    {"vold.post_fs_data_done", 32, "use 'post-fs-data'"},
    {"sys.init.userspace_reboot.in_progress", 35, "userspace reboot is gone"},
};

void checkObsolete(const Project& project, Reporter& report) {
  for (const ActionEntry& entry : project.index().actions()) {
    for (const language::Condition& condition : entry.action->conditions) {
      const auto* retired = std::ranges::find(kRetired, condition.name, &RetiredProperty::name);
      if (retired == std::end(kRetired) || project.api() <= retired->lastApi) continue;
      if (condition.value.empty() || !project.index().settersOf(condition.name).empty()) continue;

      report(entry.at(condition.range), "the platform has not set this since API ",
             retired->lastApi, ", so the action never runs: ", retired->advice);
    }
  }
}

constexpr Rule kObsoleteTrigger{
    "obsolete-trigger",
    Severity::Warning,
    "A trigger waits for a property that is no longer set.",
    "`vold.decrypt` and its like went with full-disk encryption in API 33.",
    "on property:vold.decrypt=trigger_restart_framework\n    start adbd",
    "on property:sys.boot_completed=1\n    start adbd",
    checkObsolete};

/// Vendors' own inits raise such events in place of late-init or boot.
bool namesBootMode(std::string_view event) {
  return holdsAny(event, {"factory", "meta", "cali", "ffbm", "mmi", "charg", "recovery", "test",
                          "alarm", "ftm", "lpm"});
}

void checkEvents(const Project& project, Reporter& report) {
  const image::PlatformFacts& platform = project.platform();
  std::vector<std::string_view> events = platform.names(Fact::InitEvent);
  if (!project.isWhole()) {
    for (const std::string_view event : platform.names(Fact::ScriptEvent)) events.push_back(event);
  }
  for (const std::string& event : project.subject().config.events) events.emplace_back(event);
  bool raisesAnything = false;
  for (const Line& line : project.index().lines(Op::Trigger)) {
    raisesAnything |= mayExpand(line[1]);
    if (line.script->presence != Script::Presence::Never) events.push_back(line[1]);
  }
  const std::unordered_set<std::string_view> raised(events.begin(), events.end());
  NearNames near;
  for (const std::string_view event : events) near.add(event);

  for (const ActionEntry& entry : project.index().actions()) {
    const std::string_view event = entry.action->event;
    if (event.empty() || raised.contains(event) || !project.isInBoot(*entry.script)) continue;
    if (entry.action->commands.empty()) continue;
    // Early levels raise these for device nodes and services.
    if (project.api() <= 23 && (event.starts_with("device-") || event.starts_with("service-"))) {
      continue;
    }
    const std::string lead = cat("nothing raises ", quote(event), ", so this action never runs");
    const auto levels = image::PlatformFacts::levelsOf(Fact::ScriptEvent, event)
                            ? image::PlatformFacts::levelsOf(Fact::ScriptEvent, event)
                            : image::PlatformFacts::levelsOf(Fact::InitEvent, event);
    if (const auto meant = near.find(event)) {
      report(entry.atEvent(), lead, "; did you mean ", quote(*meant), '?').suggest(cat(*meant));
    } else if (levels && !platform.raises(event)) {
      report(entry.atEvent(), lead, ": the platform does so from API ", levels->first, " to ",
             levels->second);
    } else if (contains(event, "=") || holdsAny(event, {"boot_complete", "boot-complete"})) {
      report(entry.atEvent(), lead, ": a property's trigger is written property:NAME=VALUE");
    } else if (project.isWhole() && !raisesAnything) {
      report(entry.atEvent(), lead, ": add a 'trigger' command, or list it under 'events' in ",
             ".rclint.yaml if the vendor's init raises it")
          .noteIf(namesBootMode(event) || platform.raises(event));
    }
  }
}

constexpr Rule kEventNeverTriggered{
    "event-never-triggered",
    Severity::Warning,
    "Nothing raises an action's event.",
    "Init accepts any name and logs nothing. In a part of a boot, only a near miss of a known "
    "event is reported, and one that the platform raises at other levels.",
    "on post-fs_data\n    mkdir /data/vendor/radio 0770 radio radio",
    "on post-fs-data\n    mkdir /data/vendor/radio 0770 radio radio",
    checkEvents};

}  // namespace

std::vector<Rule> triggers() {
  return {kTriggerNeverMatches, kDanglingAnd, kObsoleteTrigger, kEventNeverTriggered};
}

}  // namespace rc::lint::rules

// Commands that come before what they depend on.

#include <set>
#include <unordered_set>

#include "lint/rules/common.h"

namespace rc::lint::rules {
namespace {

/// Whether nothing but a script makes directories there, and what it makes can be missing.
bool isMadeByScriptsOnly(const Project& project, std::string_view directory) {
  // The platform's scripts also migrate directories of earlier releases.
  if (project.platform().has(Fact::Directory, directory) &&
      (!project.isWhole() || isWithin(directory, "/data")))
    return false;
  if (isWithinAny(directory, {"/dev/block", "/dev/pts"}) ||
      isOneOf(directory, {"/dev/blkio", "/dev/cpuctl", "/dev/cpuset", "/dev/freezer", "/dev/memcg",
                          "/dev/stune"})) {
    return false;
  }
  const std::string_view parent = parentOf(directory);
  return !parent.empty() && parent != "/mnt/vendor" &&
         !isOneOf(directory, {"/dev/socket", "/mnt/vendor"}) &&
         isWithinAny(directory, {"/cache", "/config", "/data", "/dev", "/metadata", "/mnt"}) &&
         !project.device().mountsWithin(directory);
}

void checkUsedBeforeMkdir(const Project& project, Reporter& report) {
  for (const PathUse& use : project.index().paths()) {
    if (use.role == Role::Removes || use.role == Role::Reads || use.role == Role::Awaits) continue;
    if (!project.isInBoot(*use.line->script)) continue;
    // If the nearest directory that a script makes is there, so are all above it.
    std::string_view directory = use.role == Role::MakesDirectory ? parentOf(use.path) : use.path;
    auto makers = project.index().makersOf(directory);
    while (makers.empty() && !(directory = parentOf(directory)).empty()) {
      makers = project.index().makersOf(directory);
    }
    if (!project.timeline().allFollow(makers, *use.line) || makers.front()->op() != Op::Mkdir)
      continue;
    if (!loadTogether(*makers.front()->script, *use.line->script)) continue;
    if (!isMadeByScriptsOnly(project, directory)) continue;
    const bool isKept = isWithinAny(directory, {"/data", "/cache", "/metadata", "/mnt/vendor"});
    const bool charges = use.line->action->event == "charger";
    // Such a file is a program's, left from an earlier boot, and moving the command gains nothing.
    const bool tendsOldFile = isKept && use.role == Role::Changes && directory != use.path;
    report(use.at(), quote(directory),
           charges ? " is not made in charger mode" : " is made only later",
           ", so this command fails", isKept ? " on the first boot" : "",
           charges ? ": make it here too" : ": move it after the mkdir")
        .see(makers.front()->at(1), "it is made here")
        .noteIf(tendsOldFile);
  }
}

constexpr Rule kPathUsedBeforeMkdir{
    "path-used-before-mkdir",
    Severity::Warning,
    "A path is used before its directory is made.",
    "`mkdir` makes no parents, and from API 28 init hides the error. In /data it happens on the "
    "first boot only, which developers seldom see.",
    "on post-fs-data\n    mkdir /data/vendor/traces/radio 0770 radio radio\n"
    "    mkdir /data/vendor/traces 0771 system system",
    "on post-fs-data\n    mkdir /data/vendor/traces 0771 system system\n"
    "    mkdir /data/vendor/traces/radio 0770 radio radio",
    checkUsedBeforeMkdir};

void checkDataTooEarly(const Project& project, Reporter& report) {
  if (project.isRecovery()) return;
  const Timeline& timeline = project.timeline();
  const auto& mounts = project.device().mounts;
  const bool encryptsDisk =
      project.api() <= 32 && (std::ranges::any_of(mounts, &image::FstabEntry::fullDiskEncryption) ||
                              project.device().properties.get("ro.crypto.type") == "block");
  std::vector<const Line*> mountings;
  for (const Line& line : project.index().lines(Op::Mount)) {
    if (line[3] == "/data") mountings.push_back(&line);
  }

  for (const PathUse& use : project.index().paths()) {
    const Line& line = *use.line;
    if (!use.path.starts_with("/data/") || !line.action || !project.isInBoot(*line.script))
      continue;
    const std::string_view event = line.action->event;
    if (encryptsDisk && use.role == Role::MakesDirectory &&
        isOneOf(event, {"early-boot", "boot"})) {
      report(use.at(), "with full-disk encryption /data is still a stand-in during ", quote(event),
             ", so this directory is lost: make it in 'post-fs-data'");
      continue;
    }
    const bool isUnmounted = isOneOf(event, {"early-init", "init", "late-init", "early-fs"});
    // Before /data/vendor, what `fs` had mounted was ready for use.
    const bool isUnprepared = project.api() >= 26 && isOneOf(event, {"fs", "post-fs", "late-fs"});
    if (!isUnmounted && !isUnprepared) continue;
    if (!mountings.empty() && !timeline.allFollow(mountings, line)) continue;
    report(use.at(), "/data is not ", isUnmounted ? "mounted" : "ready", " during ", quote(event),
           ", so this command fails", isUnmounted ? "" : ", at least on the first boot",
           ": move it to 'post-fs-data'");
  }
}

constexpr Rule kDataPathTooEarly{
    "data-path-too-early",
    Severity::Warning,
    "A path in /data is used before `post-fs-data`.",
    "Until then /data is not mounted, or lacks its keys and its standard directories. Where the "
    "fstab forces full-disk encryption, a `mkdir` in `boot` is too early as well.",
    "on late-fs\n    mkdir /data/vendor/clock 0700 system system",
    "on post-fs-data\n    mkdir /data/vendor/clock 0700 system system",
    checkDataTooEarly};

/// Whether the property can have a value that no script of the project gave it.
bool isSetFromOutside(const Project& project, std::string_view name) {
  const Device& device = project.device();
  const bool isInits = isOneOf(
      name, {"ro.baseband", "ro.hardware", "ro.revision", "ro.serialno", "sys.usb.controller"});
  return isInits || name.starts_with("persist.") || name.starts_with("ro.boot") ||
         device.declared.contains(name) || !device.properties.get(name).empty() ||
         (!project.isWhole() && project.platform().has(Fact::SetProperty, name));
}

/// The earliest of the commands that start some program, if the project has them all.
std::vector<const Line*> firstLaunchesOf(const Project& project) {
  if (!project.isWhole()) return {};
  std::unordered_set<std::string_view> classes;
  for (const ServiceEntry& service : project.index().services()) {
    for (const std::string_view name : service.classes()) classes.insert(name);
  }
  std::vector<const Line*> launches;
  for (const Op op : {Op::Start, Op::Restart, Op::ExecStart, Op::ClassStart, Op::Exec,
                      Op::ExecBackground, Op::MountAll}) {
    for (const Line& line : project.index().lines(op)) {
      if (line.action && (op != Op::ClassStart || classes.contains(line[1])))
        launches.push_back(&line);
    }
  }
  return project.timeline().earliestOf(std::move(launches));
}

/// The commands that could bring a service to run.
std::vector<const Line*> startersOf(const Project& project, std::string_view name) {
  const Index& index = project.index();
  const auto definitions = index.definitionsOf(name);
  if (definitions.size() != 1 || definitions.front()->option(Op::Interface)) return {};
  std::vector<const Line*> lines(index.startersOf(name).begin(), index.startersOf(name).end());
  if (definitions.front()->option(Op::Disabled)) return lines;
  if (!project.isWhole()) return {};
  const auto classes = definitions.front()->classes();
  const auto own = static_cast<ptrdiff_t>(lines.size());
  for (const std::string_view each : std::set(classes.begin(), classes.end()))
    std::ranges::copy(index.classStartsOf(each), std::back_inserter(lines));
  std::ranges::sort(lines.begin() + own, lines.end(), {}, &Line::order);
  return lines;
}

void checkPropertyWait(const Project& project, const Line& line,
                       std::span<const Line* const> launches, Reporter& report) {
  constexpr std::string_view kEffect = ", so the boot stops here for ever";
  std::string_view name = line[1];
  if (mayExpand(name) || mayExpand(line[2]) || line[2].empty()) return;
  const auto declared = project.device().declared.find(name);
  const bool startsOtherwise = declared != project.device().declared.end() &&
                               declared->second != line[2] && !name.starts_with("persist.");
  if (!startsOtherwise && isSetFromOutside(project, name)) return;

  std::vector<const Line*> causes;
  for (const Line* setter : project.index().settersOf(name)) {
    if ((*setter)[2] == line[2] || mayExpand((*setter)[2])) causes.push_back(setter);
  }
  const bool isState = consumePrefix(name, "init.svc.");
  if (isState && (line[2] == "running" || project.index().stoppersOf(name).empty())) {
    causes = startersOf(project, name);
  }

  const auto mayPrecede = [&](const Line* other) {
    return project.timeline().mayPrecede(*other, line);
  };
  if (project.timeline().allFollow(causes, line)) {
    report(line.at(1), "what brings this about ",
           line.action->event == "charger" ? "has not run in charger mode" : "comes only later",
           ", and init runs no command while it waits", kEffect)
        .see(causes.front()->at(0), "this would have to come first");
  } else if (causes.empty() && !isState && !name.starts_with("ro.") && project.isWhole() &&
             std::ranges::none_of(launches, mayPrecede)) {
    report(line.at(1), "no script sets ", quote(name), " to ", quote(line[2]),
           ", and no program has been started that could", kEffect);
  }
}

void checkWaits(const Project& project, Reporter& report) {
  const std::vector<const Line*> launches = firstLaunchesOf(project);
  for (const Line& line : project.index().lines(Op::WaitForProp)) {
    if (line.action && project.isInBoot(*line.script))
      checkPropertyWait(project, line, launches, report);
  }
  for (const PathUse& use : project.index().paths()) {
    if (use.role != Role::Awaits || !project.isInBoot(*use.line->script)) continue;
    for (std::string_view path = use.path; !path.empty(); path = parentOf(path)) {
      const auto makers = project.index().makersOf(path);
      if (!project.timeline().allFollow(makers, *use.line)) continue;
      if (makers.front()->op() == Op::Mkdir && !isMadeByScriptsOnly(project, path)) continue;
      report(use.at(), quote(path), " has not been made by then, so init stands still until the ",
             "wait times out: move this after the command that makes it")
          .see(makers.front()->at(0), "it is made here");
      break;
    }
  }
}

constexpr Rule kWaitNeverSatisfied{
    "wait-never-satisfied",
    Severity::Warning,
    "A wait is for something that cannot happen by then.",
    "`wait_for_prop` has no timeout and holds every other action, so the boot hangs. `wait` costs "
    "5 "
    "seconds. It is reported when the only commands that would end the wait come later or in "
    "another boot mode, or when there are none and no program has been started.",
    "on init\n    wait_for_prop vendor.drivers.loaded 1\n\non boot\n    setprop "
    "vendor.drivers.loaded 1",
    "on init\n    setprop vendor.drivers.loaded 1\n\non boot\n    wait_for_prop "
    "vendor.drivers.loaded 1",
    checkWaits};

void checkExpansionsOf(const Project& project, const Line& line, Reporter& report) {
  for (size_t word = 1; word < line.size(); ++word) {
    if (!language::isExpanded(line.op(), word, line[word], line.size(), project.dialect()))
      continue;
    for (const language::Piece& piece : language::splitTemplate(line[word], project.dialect())) {
      if (piece.kind != language::Piece::Kind::Property || !piece.fallback.empty()) continue;
      const auto setters = project.index().settersOf(piece.text);
      if (!project.timeline().allFollow(setters, line) || isSetFromOutside(project, piece.text))
        continue;
      const auto& conditions = line.action->conditions;
      if (std::ranges::count(conditions, piece.text, &language::Condition::name) > 0) continue;
      // An action that ends by changing what it has read expects the value from elsewhere.
      if (setters.front() == &line || (line.action->event.empty() && !conditions.empty())) continue;
      report(line.at(word), quote(piece.text), " is set only later, so init skips this command: ",
             "move it, or give a default with ${name:-default}")
          .see(setters.front()->at(1), "it is set here");
    }
  }
}

void checkArgumentsOf(const Project& project, const ServiceEntry& service, Reporter& report) {
  const auto words = service.service->section->header.words;
  for (size_t word = 3; word < words.size(); ++word) {
    if (!mayExpand(words[word].text)) continue;
    for (const language::Piece& piece :
         language::splitTemplate(words[word].text, project.dialect())) {
      if (piece.kind != language::Piece::Kind::Property || !piece.fallback.empty()) continue;
      const auto setters = project.index().settersOf(piece.text);
      if (setters.empty() || isSetFromOutside(project, piece.text)) continue;
      const auto starters = startersOf(project, service.name());
      const auto early = std::ranges::find_if(starters, [&](const Line* starter) {
        return project.timeline().stageOf(*starter) &&
               project.timeline().allFollow(setters, *starter);
      });
      if (early == starters.end()) continue;
      report(service.at(word), quote(piece.text), " is set only after this service is started, so ",
             "it dies at once: start it later, or give a default with ${name:-default}")
          .see((*early)->at(0), "it is started here")
          .see(setters.front()->at(1), "the property is set here");
    }
  }
}

void checkUnsetExpansion(const Project& project, Reporter& report) {
  for (const ServiceEntry& service : project.index().services()) {
    if (project.dialect().expandsServiceArguments() && project.isInBoot(*service.script))
      checkArgumentsOf(project, service, report);
  }
  for (const language::Keyword& keyword : language::allKeywords()) {
    for (const Line& line : project.index().lines(keyword.op)) {
      if (!line.action || !line.instruction->deferred || !project.isInBoot(*line.script)) continue;
      checkExpansionsOf(project, line, report);
    }
  }
}

constexpr Rule kUnsetPropertyExpansion{
    language::rule::kUnsetPropertyExpansion,
    Severity::Warning,
    "A property is expanded before it is set.",
    "Init skips the command. It is reported when scripts set the property, but only later. In the "
    "few service options that take properties it is an error, as AOSP's build check refuses it.",
    "on init\n    write /sys/block/${vendor.disk}/queue/read_ahead_kb 256\n\n"
    "on fs\n    setprop vendor.disk sda",
    "on init\n    setprop vendor.disk sda\n\n"
    "on fs\n    write /sys/block/${vendor.disk}/queue/read_ahead_kb 256",
    checkUnsetExpansion};

}  // namespace

std::vector<Rule> ordering() {
  return {kPathUsedBeforeMkdir, kDataPathTooEarly, kWaitNeverSatisfied, kUnsetPropertyExpansion};
}

}  // namespace rc::lint::rules

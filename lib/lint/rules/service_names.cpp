// Names of services and classes that lead nowhere.

#include <set>
#include <unordered_set>

#include "lint/rules/common.h"

namespace rc::lint::rules {
namespace {

/// Judges the names that no script of the boot defines.
class Strangers {
 public:
  explicit Strangers(const Project& project) : project_(project), near_(serviceNamesOf(project)) {}

  struct Verdict {
    std::optional<std::string_view> meant;
    std::string advice;
  };

  /// Nothing if the service exists, or may.
  std::optional<Verdict> judge(std::string_view name) const {
    if (mayExpand(name) || !project_.index().definitionsOf(name).empty()) return std::nullopt;
    const auto meant = near_.find(name);
    if ((!meant && !project_.isWhole()) || isExpectedFromOutside(project_, name))
      return std::nullopt;
    if (meant) return Verdict{meant, cat("; did you mean ", quote(*meant), '?')};
    return Verdict{meant, ": define it, or remove this"};
  }

  Place definitionOf(std::string_view name) const {
    return project_.index().definitionsOf(name).front()->at(1);
  }

 private:
  const Project& project_;
  NearNames near_;
};

/// The services that one keyword's commands name, each with its action or service.
using Namings =
    std::set<std::tuple<const language::Action*, const ServiceEntry*, std::string_view>>;

Namings namingsIn(std::span<const Line> lines) {
  Namings namings;
  for (const Line& line : lines) namings.emplace(line.action, line.service, line.last());
  return namings;
}

void checkUndefinedService(const Project& project, Reporter& report) {
  const Strangers strangers(project);
  for (const Op op : {Op::Start, Op::Stop, Op::Restart, Op::Enable, Op::ExecStart}) {
    Namings namings;
    for (const Line& line : project.index().lines(op)) {
      const auto verdict =
          project.isInBoot(*line.script) ? strangers.judge(line.last()) : std::nullopt;
      if (!verdict) continue;
      // A script that serves several devices tries each name that a service has on any of them.
      if (verdict->meant && namings.empty()) namings = namingsIn(project.index().lines(op));
      if (verdict->meant && namings.contains({line.action, line.service, *verdict->meant}))
        continue;
      auto finding = report(line.atLast(), "no service is named ", quote(line.last()),
                            ", so this command fails and the boot goes on", verdict->advice);
      if (verdict->meant) {
        finding.suggest(cat(*verdict->meant))
            .see(strangers.definitionOf(*verdict->meant), "it is defined here");
      } else {
        finding.noteIf(op == Op::Stop || !line.action);
      }
    }
  }
}

constexpr Rule kUndefinedService{
    "undefined-service",
    Severity::Warning,
    "A command names a service that nothing defines.",
    "It is mostly a rename that was left half done. Init logs one line and goes on. In a part of a "
    "boot, only a near miss of a service that is defined there is reported.",
    "service vendor.keyd /vendor/bin/keyd\n    disabled\n\non post-fs\n    start keyd",
    "service vendor.keyd /vendor/bin/keyd\n    disabled\n\non post-fs\n    start vendor.keyd",
    checkUndefinedService};

void checkServiceProperty(const Project& project, Reporter& report) {
  constexpr std::string_view kPrefix = "init.svc.";
  const Index& index = project.index();
  std::unordered_set<std::string_view> watched;
  std::vector<std::pair<std::string_view, Place>> uses;
  const auto add = [&](const Script& script, std::string_view name, const Place& place) {
    if (!project.isInBoot(script) || !name.starts_with(kPrefix)) return;
    if (!index.settersOf(name).empty()) return;
    uses.emplace_back(name.substr(kPrefix.size()), place);
    watched.insert(uses.back().first);
  };
  for (const ActionEntry& entry : index.actions()) {
    for (const auto& [name, value, range] : entry.action->conditions) {
      if (!value.empty()) add(*entry.script, name, entry.at(range));
    }
  }
  for (const Line& line : index.lines(Op::WaitForProp)) add(*line.script, line[1], line.at(1));
  if (uses.empty()) return;

  const Strangers strangers(project);
  for (const auto& [service, place] : uses) {
    const auto verdict = strangers.judge(service);
    if (!verdict) continue;
    // A script for several devices has an action for each name.
    const bool hasTwin = verdict->meant && watched.contains(*verdict->meant);
    auto finding = report(place, "no service is named ", quote(service),
                          ", so this property never gets a value", verdict->advice);
    if (verdict->meant) finding.see(strangers.definitionOf(*verdict->meant), "it is defined here");
    finding.noteIf(hasTwin);
  }
}

constexpr Rule kUndefinedServiceProperty{
    "undefined-service-property",
    Severity::Warning,
    "`init.svc.NAME` is watched for a service that nothing defines.",
    "The action never runs, or the wait never ends, and nothing is logged. In a part of a boot, "
    "only a near miss is reported.",
    R"(service vendor.blitter-1-2 /vendor/bin/hw/blitter
    class hal

on property:init.svc.vendor.blitter-1-0=running
    setprop vendor.blitter.ready 1)",
    R"(service vendor.blitter-1-2 /vendor/bin/hw/blitter
    class hal

on property:init.svc.vendor.blitter-1-2=running
    setprop vendor.blitter.ready 1)",
    checkServiceProperty};

void checkOverride(const Project& project, Reporter& report) {
  const Index& index = project.index();
  if (index.lines(Op::Override).empty()) return;
  const NearNames near = serviceNamesOf(project);
  std::unordered_map<std::string_view, const ServiceEntry*> byProgram;
  for (const ServiceEntry& service : index.services()) {
    if (!service.option(Op::Override)) byProgram.emplace(service.program(), &service);
  }
  for (const Line& line : index.lines(Op::Override)) {
    const ServiceEntry& service = *line.service;
    if (!project.isInBoot(*line.script) || index.definitionsOf(service.name()).size() != 1)
      continue;
    if (isExpectedFromOutside(project, service.name())) continue;

    const ServiceEntry* base = nullptr;
    if (const auto twin = byProgram.find(service.program()); twin != byProgram.end()) {
      const auto text = &syntax::Word::text;
      if (std::ranges::equal(twin->second->service->command(), service.service->command(), {}, text,
                             text)) {
        base = twin->second;
      }
    }
    if (const auto meant = near.find(service.name())) base = index.definitionsOf(*meant).front();
    if (base && !loadTogether(*base->script, *line.script)) base = nullptr;
    if (!base && !project.isWhole()) continue;
    auto finding = report(service.at(1), "there is no other ", quote(service.name()),
                          " to override, so init adds this as a new service");
    if (base) finding.see(base->at(1), "this one stays as well: was it meant?");
    finding.noteIf(!base);
  }
}

constexpr Rule kOverrideWithoutBase{
    "override-without-base",
    Severity::Warning,
    "`override` is on a name that nothing else defines.",
    "Init takes it for a new service without a word, and the one that was to be replaced stays.",
    R"(service vendor.boost /vendor/bin/boost
    class hal

service vendor.boost-hal /vendor/bin/boost
    class hal
    override)",
    R"(service vendor.boost /vendor/bin/boost
    class hal

service vendor.boost /vendor/bin/boost
    class hal
    override)",
    checkOverride};

/// Whether anything but its class could start it, as far as the scripts show.
bool hasOwnStarter(const Project& project, const ServiceEntry& service) {
  return !project.index().startersOf(service.name()).empty() || service.option(Op::Interface) ||
         service.option(Op::Keycodes) || service.option(Op::Shutdown) ||
         project.platform().mayDefineService(service.name());
}

void checkClasses(const Project& project, Reporter& report) {
  const std::vector<std::string_view> started = startedClasses(project);
  if (std::ranges::any_of(started, mayExpand)) return;
  NearNames near;
  for (const std::string_view name : started) near.add(name);
  const auto isStarted = [&](auto name) { return std::ranges::binary_search(started, name); };

  for (const ServiceEntry& service : project.index().services()) {
    if (!project.isInBoot(*service.script) || service.option(Op::Disabled)) continue;
    const auto classes = service.classes();
    if (std::ranges::any_of(classes, isStarted) || hasOwnStarter(project, service)) continue;
    if (project.discards(service)) continue;

    const language::Instruction* line = service.option(Op::Class);
    if (!line) {
      report(service.at(1), "this service has no class, and nothing starts the class 'default': ",
             "give it a class, or mark it 'disabled' if a program starts it")
          .as(Severity::Note);
      continue;
    }
    const Place place{&service.script->file(), line->statement, line->words()[1].range};
    const std::string lead =
        cat("nothing starts the class ", quote(classes.front()), ", so this service does not run");
    if (const auto meant = near.find(classes.front())) {
      report(place, lead, "; did you mean ", quote(*meant), '?').suggest(cat(*meant));
    } else if (project.isWhole()) {
      report(place, lead, " unless a program asks for it: add a 'class_start'").as(Severity::Note);
    }
  }
}

constexpr Rule kClassNeverStarted{
    "class-never-started",
    Severity::Warning,
    "Nothing starts any of a service's classes.",
    "The service does not run, and nothing is logged. Since a program may start it by name, only a "
    "near miss of a class that is started is a warning.",
    "service vendor.gpsd /vendor/bin/gpsd\n    class late-start",
    "service vendor.gpsd /vendor/bin/gpsd\n    class late_start",
    checkClasses};

void checkUnstartable(const Project& project, Reporter& report) {
  if (!project.isWhole()) return;
  for (const Line& line : project.index().lines(Op::Disabled)) {
    if (!project.isInBoot(*line.script) || hasOwnStarter(project, *line.service)) continue;
    report(line.service->at(1),
           "this service is disabled and no script starts it, so it runs only ",
           "if a program sets ctl.start");
  }
}

constexpr Rule kServiceNeverStarted{"service-never-started",
                                    Severity::Note,
                                    "No script starts a disabled service.",
                                    "It has no `start` or `enable`, no interface and no key codes. "
                                    "A program may still start it, so "
                                    "this is a note, and is made only of a whole image.",
                                    R"(--- system/etc/init/hw/init.rc
service sweep /system/bin/sweep
    disabled)",
                                    R"(--- system/etc/init/hw/init.rc
service sweep /system/bin/sweep
    disabled

on init
    start sweep)",
                                    checkUnstartable};

}  // namespace

std::vector<Rule> serviceNames() {
  return {kUndefinedService, kUndefinedServiceProperty, kOverrideWithoutBase, kClassNeverStarted,
          kServiceNeverStarted};
}

}  // namespace rc::lint::rules

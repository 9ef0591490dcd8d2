#include "analysis/why.h"

#include <algorithm>

#include "analysis/causes.h"
#include "analysis/inquiry.h"
#include "support/spelling.h"

namespace rc::analysis {
namespace {

using Kind = Entry::Kind;
using language::Op;
using Reasons = std::vector<Reason>;

/// The chains of the first and the last.
Reasons firstAndLast(const Run& run, Entries entries) {
  Reasons reasons = {chainOf(run, *entries.front())};
  if (entries.size() == 1) return reasons;
  reasons.push_back(chainOf(run, *entries.back()));
  reasons.back().text += cat(", the last of ", entries.size(), " times");
  return reasons;
}

bool isNamedBy(const Run& run, std::string_view name, std::initializer_list<Op> ops) {
  return std::ranges::any_of(run.scripts().commands(), [&](const Command* command) {
    return std::ranges::count(ops, command->op) > 0 && command->subject() == name;
  });
}

bool isProperty(const Run& run, std::string_view name) {
  return run.recording().lastSet(name) || name.starts_with("init.svc.") ||
         isNamedBy(run, name, {Op::Setprop, Op::WaitForProp}) ||
         std::ranges::any_of(run.scripts().actions(), [&](const Action& action) {
           return std::ranges::count(action.conditions, name, &property::Setting::name) > 0;
         });
}

Reasons whyProperty(const Run& run, const property::Setting& wanted) {
  std::vector<const Entry*> sets;
  for (const Entry* set : run.recording().named(Kind::Property, wanted.name)) {
    if (wanted.value == "*" || set->value == wanted.value) sets.push_back(set);
  }
  return sets.empty() ? Reasons{Inquiry(run).notSet(wanted)} : firstAndLast(run, sets);
}

/// A script may be named by the end of its path on the device, or by a longer path of the host.
Expected<std::string_view> findScript(const Run& run, std::string_view given) {
  const std::string tidy = image::tidyPath(given);
  std::vector<std::string_view> within;
  std::string_view around;
  for (const std::string_view path : run.scripts().paths()) {
    if (path == tidy) return path;
    if (path.ends_with(tidy)) within.push_back(path);
    if (tidy.ends_with(path) && path.size() > around.size()) around = path;
  }
  if (within.size() > 1)
    return fail(quote(given), " could be any of ", printable(join(within, ", ")));
  if (within.empty() && around.empty()) return fail("there is no script ", quote(given));
  return within.empty() ? around : within.front();
}

Expected<Reasons> whyScript(const Run& run, std::string_view given) {
  const auto path = findScript(run, given);
  if (!path) return Failure(path.error());
  const Entries loads = run.recording().named(Kind::Load, *path);
  return loads.empty() ? Reasons{Inquiry(run).notLoaded(*path)} : firstAndLast(run, loads);
}

Expected<Reasons> whyLine(const Run& run, const Place& place) {
  const auto path = findScript(run, place.path);
  if (!path) return Failure(path.error());
  const std::string at = cat(*path, ':', place.line);
  for (const Kind kind : {Kind::Command, Kind::Skipped, Kind::Action}) {
    if (const Entries runs = run.recording().at(kind, at); !runs.empty())
      return firstAndLast(run, runs);
  }

  const Scripts& scripts = run.scripts();
  for (const Command* command : scripts.commands()) {
    if (command->at == at) return Reasons{Inquiry(run).about(*command)};
  }
  for (const Action& action : scripts.actions()) {
    if (action.at == at) return Reasons{Inquiry(run).about(action)};
  }
  for (const Service& service : scripts.services()) {
    if (service.at != at) continue;
    return scripts.standing(service.name) == &service ? whyService(run, service.name)
                                                      : Reasons{Inquiry(run).discarded(service)};
  }
  for (const Import& import : scripts.imports()) {
    if (import.at == at) return Reasons{Inquiry(run).about(import)};
  }
  for (const Entry* problem : run.recording().every(Kind::Problem)) {
    if (contains(problem->value, printable(at) + ": ")) return Reasons{happened(run, *problem)};
  }
  return fail("no command, action, service or import starts at ", printable(at));
}

}  // namespace

Reasons whyService(const Run& run, std::string_view name) {
  const Recording& trace = run.recording();
  const Entries starts = trace.named(Kind::Spawn, name);
  if (starts.empty()) return {Inquiry(run).notStarted(name)};

  Reasons reasons = firstAndLast(run, starts);
  if (const Entries exits = trace.named(Kind::Exit, name); exits.size() == starts.size()) {
    const Entry& exit = *exits.back();
    reasons.push_back(exit.cause == starts.back() ? happened(run, exit) : chainOf(run, exit));
  }
  for (const Service* definition : run.scripts().definitionsOf(name)) {
    if (definition != run.scripts().standing(name) &&
        !trace.named(Kind::Load, definition->path).empty())
      reasons.push_back(Inquiry(run).discarded(*definition));
  }
  return reasons;
}

Expected<Reasons> why(const Run& run, std::string_view question) {
  const Recording& trace = run.recording();
  const Scripts& scripts = run.scripts();
  if (!scripts.definitionsOf(question).empty() || !trace.named(Kind::Spawn, question).empty())
    return whyService(run, question);
  if (isProperty(run, question)) return whyProperty(run, {cat(question), "*"});
  if (const auto setting = property::parseSetting(question)) return whyProperty(run, *setting);
  if (const Entries raised = trace.named(Kind::Trigger, question); !raised.empty())
    return firstAndLast(run, raised);
  if (!question.empty() && std::ranges::count(scripts.actions(), question, &Action::event) > 0)
    return Reasons{Inquiry(run).notRaised(question)};
  if (isNamedBy(run, question, {Op::Start, Op::Restart, Op::ExecStart, Op::Enable}))
    return whyService(run, question);
  if (question.ends_with(".rc")) return whyScript(run, question);
  if (const auto place = Place::parse(question)) return whyLine(run, *place);

  std::vector<std::string_view> known;
  for (const Service& service : scripts.services()) known.emplace_back(service.name);
  for (const Entry* set : trace.every(Kind::Property)) known.emplace_back(set->name);
  const auto meant = closestSpelling(question, known);
  return fail("no script mentions a service, property or event named ", quote(question),
              meant ? cat("; did you mean ", quote(*meant), '?') : "");
}

}  // namespace rc::analysis

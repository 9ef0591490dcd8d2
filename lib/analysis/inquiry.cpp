#include "analysis/inquiry.h"

#include <algorithm>

#include "analysis/causes.h"
#include "bytecode/disassembler.h"
#include "language/expansion.h"
#include "sim/daemons.h"

namespace rc::analysis {
namespace {

using Claim = Reason::Claim;
using Kind = Entry::Kind;
using language::Op;
using property::Setting;
using Reasons = std::vector<Reason>;

constexpr size_t kDeepest = 7;
/// Of the commands that could have done something. The question itself gets twice as many.
constexpr size_t kMostAuthors = 3;
constexpr size_t kMostConditions = 10;

bool isClassStart(Op op) { return op == Op::ClassStart || op == Op::ClassRestart; }

bool satisfies(std::string_view value, const Setting& wanted) {
  return wanted.value == "*" ? !value.empty() : value == wanted.value;
}

bool isTrue(const Entry& set) {
  property::Store store;
  store.assign(set.name, set.value);
  return store.isTrue(set.name);
}

Reason remark(std::string text) { return {Claim::Remark, std::move(text)}; }

}  // namespace

bool Inquiry::isLoaded(std::string_view path) const {
  return !trace_.named(Kind::Load, path).empty();
}

bool Inquiry::holds(const Setting& condition, const Entry* moment) const {
  return satisfies(trace_.valueOf(condition.name, moment), condition) &&
         (!condition.value.empty() || run_.dialect().matchesEmptyValues());
}

Reason Inquiry::expand(Reason reason, const std::function<void(Reasons&)>& find) {
  if (depth_ >= kDeepest) {
    reason.text += " ...";
  } else if (!asked_.insert(reason.text + reason.at).second) {
    reason.text += ", as above";
  } else {
    ++depth_;
    find(reason.because);
    --depth_;
  }
  return reason;
}

bool Inquiry::addAuthors(Reasons& reasons, std::vector<const Command*> found,
                         const std::function<Reason(const Command&)>& ask) {
  // Those that ran come first, then those that say it without a ${}.
  const auto idle = std::stable_partition(found.begin(), found.end(), [&](const Command* command) {
    return !trace_.at(Kind::Command, command->at).empty();
  });
  std::stable_partition(idle, found.end(), [](const Command* command) {
    return !contains(command->words.back(), "$");
  });
  // Images are full of scripts for other boot modes. Those matter only if nothing else would do.
  const auto unread = std::stable_partition(
      found.begin(), found.end(),
      [&](const Command* command) { return isLoaded(Place::parse(command->at)->path); });
  const size_t worthShowing = unread == found.begin() ? found.size() : unread - found.begin();
  const size_t shown = std::min(worthShowing, depth_ == 1 ? 2 * kMostAuthors : kMostAuthors);
  for (const Command* command : std::span(found).first(shown))
    reasons.push_back(ask ? ask(*command) : about(*command));
  if (shown < found.size()) {
    reasons.push_back(remark(
        cat("and ", found.size() - shown, " more",
            shown == worthShowing ? ", in scripts that init never read" : " such commands")));
  }
  return !found.empty();
}

void Inquiry::addProblems(Reasons& reasons, std::string_view piece) const {
  if (const Entry* first = trace_.firstProblemWith(piece))
    reasons.push_back(happened(run_, *first));
}

Reason Inquiry::notStarted(std::string_view name) {
  const Service* service = scripts_.standing(name);
  return expand(
      {Claim::NotStarted, cat("service ", printable(name), " never started"),
       service ? service->at : "", cat(name)},
      [&](Reasons& reasons) {
        const std::vector<const Service*> definitions = scripts_.definitionsOf(name);
        if (definitions.empty())
          reasons.push_back({Claim::Undefined, "no script of the image defines it", "", cat(name)});
        for (const Service* definition : definitions) {
          const bool matters = !service || isLoaded(definition->path);
          if (definition != service && matters) reasons.push_back(discarded(*definition));
        }
        if (!service) return;

        addProblems(reasons, cat("cannot start ", quote(name), ": "));
        const bool hasStarters =
            addAuthors(reasons, scripts_.startersOf(*service),
                       [&](const Command& command) { return aboutStarter(command, *service); });
        if (!hasStarters) {
          reasons.push_back(
              {Claim::NoAuthor,
               cat("no script starts it, or its class ", printable(join(service->classes, " or ")),
                   ", so a program would have to"),
               "", cat(name)});
        }
        if (!service->interfaces.empty())
          reasons.push_back(remark(cat("a client of ", printable(service->interfaces.front()),
                                       " could have it started")));
        if (service->hasKeycodes) reasons.push_back(remark("its keycodes would start it"));
      });
}

Reason Inquiry::discarded(const Service& definition) {
  if (!isLoaded(definition.path)) {
    Reason reason{Claim::Dropped, "init never saw the definition here", definition.at,
                  definition.name};
    reason.because.push_back(notLoaded(definition.path));
    return reason;
  }
  const Service* winner = scripts_.standing(definition.name);
  Reason reason =
      winner
          ? Reason{Claim::Shadowed,
                   cat("init uses the definition at ", printable(winner->at), ", not this one"),
                   definition.at, definition.name, winner->at}
          : Reason{Claim::Dropped, "init refused this definition", definition.at, definition.name};
  addProblems(reason.because, cat(printable(definition.at), ": "));
  return reason;
}

Reason Inquiry::aboutStarter(const Command& command, const Service& service) {
  Reason reason = about(command);
  const Entry* ran = reason.event;
  if (reason.claim != Claim::Happened || ran->kind != Kind::Command || !ran->error.empty())
    return reason;

  const std::string& subject = ran->words.back();
  // A trace that is replayed may be of other scripts than these.
  const Entries definitions = trace_.named(Kind::Define, service.name);
  if (definitions.empty() || ran < definitions.front()) {
    reason.because.push_back(remark("the service was not defined yet"));
  } else if (command.op == Op::Enable) {
    reason.because.push_back(
        remark("that starts a service only if a class_start has passed it over"));
  } else if (isClassStart(command.op) && std::ranges::count(service.classes, subject) > 0) {
    reason.because.push_back(disabled(service, *ran));
  }
  return reason;
}

Reason Inquiry::disabled(const Service& service, const Entry& classStart) const {
  const Entry* veto =
      trace_.lastSet("persist.init.dont_start_class." + classStart.words.back(), &classStart);
  if (veto && isTrue(*veto) && run_.dialect().api >= 29) return chainOf(run_, *veto);

  const Entry* enabler = trace_.lastOrder("enable", service.name, classStart);
  const Entry* stopper = nullptr;
  const auto consider = [&](std::string_view keyword, std::string_view subject) {
    const Entry* order = trace_.lastOrder(keyword, subject, classStart);
    if (order && (!enabler || order > enabler) && (!stopper || order > stopper)) stopper = order;
  };
  consider("stop", service.name);
  consider("ctl.stop", service.name);
  for (const std::string& name : service.classes) consider("class_stop", name);
  for (const std::string& name : service.interfaces) consider("interface_stop", name);
  if (service.disabledAt && !enabler)
    return {Claim::Disabled, "that passes it over, as it is disabled", *service.disabledAt,
            service.name};
  if (!stopper) return remark("init tried to start it, and could not");
  return {Claim::Disabled,
          "that passes it over, as it was stopped before, which disables it",
          "",
          service.name,
          "",
          stopper,
          {chainOf(run_, *stopper)}};
}

Reason Inquiry::about(const Command& command) {
  for (const Kind kind : {Kind::Command, Kind::Skipped}) {
    if (const Entries runs = trace_.at(kind, command.at); !runs.empty())
      return happened(run_, *runs.front());
  }
  const Service* owner = command.onrestartOf;
  return expand(
      {Claim::NotRun,
       cat('`', owner ? "onrestart " : "", bytecode::spellWords(command.words), "` never ran"),
       command.at},
      [&](Reasons& reasons) {
        if (owner) {
          reasons.push_back(scripts_.standing(owner->name) == owner
                                ? remark(cat(printable(owner->name), " was never restarted"))
                                : discarded(*owner));
        } else if (!isLoaded(command.action->path)) {
          reasons.push_back(notLoaded(command.action->path));
        } else {
          reasons.push_back(about(*command.action));
          if (reasons.back().claim == Claim::Happened) reasons.push_back(stalled());
        }
      });
}

Reason Inquiry::about(const Action& action) {
  if (const Entries runs = trace_.at(Kind::Action, action.at); !runs.empty())
    return happened(run_, *runs.front());
  return expand({Claim::NotRun, cat("`on ", printable(action.triggers), "` never ran"), action.at},
                [&](Reasons& reasons) { addObstacles(reasons, action); });
}

void Inquiry::addObstacles(Reasons& reasons, const Action& action) {
  if (!isLoaded(action.path)) return reasons.push_back(notLoaded(action.path));
  const Entry* loaded = trace_.named(Kind::Load, action.path).front();
  const Entry* moment = nullptr;
  if (!action.event.empty()) {
    const Entries raised = trace_.named(Kind::Trigger, action.event);
    if (raised.empty()) return reasons.push_back(notRaised(action.event));
    moment = raised.back();
    if (moment < loaded) {
      return reasons.push_back({Claim::Remark,
                                "its script was read only after the event",
                                "",
                                "",
                                "",
                                nullptr,
                                {happened(run_, *moment), happened(run_, *loaded)}});
    }
  }
  for (const Setting& condition : action.conditions) {
    if (holds(condition, moment)) continue;
    if (reasons.size() >= kMostConditions) return reasons.push_back(remark("and more conditions"));
    reasons.push_back(wasFalse(condition, moment));
  }
  if (!reasons.empty()) return;
  const bool ranDry = trace_.ending() && trace_.ending()->variety == "settled";
  reasons.push_back(
      ranDry ? remark("its conditions hold, but none of them was set after its script was read")
             : stalled());
}

Reason Inquiry::wasFalse(const Setting& condition, const Entry* moment) {
  const std::string_view value = trace_.valueOf(condition.name, moment);
  Reason reason{Claim::WasFalse,
                cat(moment ? cat("at ", moment->text()) : "in the end", ", ",
                    printable(condition.name), " was ", value.empty() ? "not set" : quote(value),
                    condition.value == "*" ? "" : cat(", not ", quote(condition.value))),
                "",
                condition.name,
                condition.value,
                moment};
  const Entries sets = trace_.named(Kind::Property, condition.name);
  const auto met = std::ranges::find_if(
      sets, [&](const Entry* set) { return satisfies(set->value, condition); });
  if (condition.value.empty() && !run_.dialect().matchesEmptyValues()) {
    reason.because.push_back(remark("before API 30, an empty value does not count as true"));
  } else if (met != sets.end() && moment && *met > moment) {
    reason.because.push_back(chainOf(run_, **met));
    reason.because.back().text.insert(0, "too late: ");
  } else if (const Entry* last = trace_.lastSet(condition.name, moment);
             last && (met != sets.end() || condition.value.empty())) {
    reason.because.push_back(chainOf(run_, *last));
    reason.because.back().text.insert(0, "changed: ");
  } else {
    reason.because.push_back(notSet(condition));
  }
  return reason;
}

Reason Inquiry::notSet(const Setting& wanted) {
  const std::string headline =
      wanted.value == "*" ? cat(printable(wanted.name), " was never set")
                          : cat(printable(wanted.name), " never became ", quote(wanted.value));
  return expand({Claim::NotSet, headline, "", wanted.name, wanted.value}, [&](Reasons& reasons) {
    if (const Entry* set = trace_.lastSet(wanted.name); set && property::isReadOnly(set->name)) {
      reasons.push_back(happened(run_, *set));
      reasons.back().text.insert(0, "it is read-only: ");
    }
    if (std::string_view name = wanted.name; consumePrefix(name, "init.svc.")) {
      const Entry* state = trace_.lastSet(wanted.name);
      if (trace_.named(Kind::Spawn, name).empty()) return reasons.push_back(notStarted(name));
      if (state) return reasons.push_back(chainOf(run_, *state));
    }
    std::vector<const Command*> setters = scripts_.settersOf(wanted.name);
    std::erase_if(setters, [&](const Command* command) {
      return wanted.value != "*" && !mayExpandTo(command->words.back(), wanted.value);
    });
    addAuthors(reasons, std::move(setters));
    addDaemons(reasons, wanted);
    if (reasons.empty())
      reasons.push_back({Claim::NoAuthor, "no script sets that, so a program would have to", "",
                         wanted.name, wanted.value});
  });
}

void Inquiry::addDaemons(Reasons& reasons, const Setting& wanted) {
  const auto isWanted = [&](const Setting& setting) {
    return setting.name == wanted.name && satisfies(setting.value, wanted);
  };
  const auto isDefined = [&](const Service* service) {
    return !trace_.at(Kind::Define, service->at).empty();
  };
  for (const Service* service : scripts_.daemonsThatSet(wanted.name)) {
    if (isDefined(service) &&
        std::ranges::any_of(sim::effectsOf(service->command), isWanted, &sim::Effect::setting))
      reasons.push_back(failedToSet(*service, "is known to set it"));
  }
  for (const scenario::Habit& habit : run_.scenario().habits) {
    if (!isWanted(habit.setting)) continue;
    for (const Service* service : scripts_.definitionsOf(habit.service)) {
      if (isDefined(service))
        reasons.push_back(failedToSet(*service, cat("sets it, says ", habit.line.at)));
    }
  }
}

Reason Inquiry::failedToSet(const Service& service, std::string_view source) {
  Reason reason{Claim::Remark, cat("service ", printable(service.name), ' ', source), service.at};
  const Entries starts = trace_.named(Kind::Spawn, service.name);
  if (starts.empty()) {
    reason.because.push_back(notStarted(service.name));
    return reason;
  }
  reason.because.push_back(happened(run_, *starts.front()));
  for (const Kind kind : {Kind::Scenario, Kind::Exit}) {
    if (const Entries found = trace_.named(kind, service.name); !found.empty())
      reason.because.push_back(happened(run_, *found.front()));
  }
  return reason;
}

Reason Inquiry::notRaised(std::string_view event) {
  return expand(
      {Claim::NotRaised, cat("event ", printable(event), " never came"), "", cat(event)},
      [&](Reasons& reasons) {
        const bool isCharging = trace_.valueOf("ro.bootmode") == "charger";
        const bool isBootEvent =
            event == "init" || event == "late-init" || event == "charger" ||
            (run_.dialect().api < 20 &&
             (event.ends_with("fs") || event.ends_with("boot") || event == "post-fs-data"));
        if (isBootEvent && event != "init" && isCharging != (event == "charger")) {
          reasons.push_back(remark(isCharging ? "init leaves it out in charger mode"
                                              : "init raises it only in charger mode"));
        } else if (isBootEvent) {
          reasons.push_back(stalled());
        } else if (event == "shutdown") {
          reasons.push_back(remark("init raises it only when it shuts down"));
        }
        bool isQueued = false;
        addAuthors(reasons, scripts_.raisersOf(event), [&](const Command& command) {
          Reason reason = about(command);
          const Entry* ran = reason.event;
          isQueued |= ran && ran->kind == Kind::Command && ran->error.empty() &&
                      (command.op == Op::MountAll || ran->words.back() == event);
          return reason;
        });
        if (isQueued) reasons.push_back(stalled());
        if (reasons.empty())
          reasons.push_back({Claim::NoAuthor, "no script triggers it", "", cat(event)});
      });
}

Reason Inquiry::notLoaded(std::string_view path) {
  return expand(
      {Claim::NotLoaded, cat("init never read ", printable(path)), "", cat(path)},
      [&](Reasons& reasons) {
        const std::string_view folder = path.substr(0, path.rfind('/'));
        for (const Import* import : scripts_.importsOf(path)) {
          if (reasons.size() < kMostAuthors) reasons.push_back(about(*import));
        }
        if (!reasons.empty()) return;
        const bool isLate =
            std::ranges::count(image::scriptDirectories(run_.dialect()), folder) > 0;
        reasons.push_back(isLate ? remark("the boot did not get to read that directory")
                                 : Reason{Claim::NoAuthor, "no import names it", "", cat(path)});
      });
}

Reason Inquiry::about(const Import& import) {
  Reason reason{Claim::Remark, cat("`import ", printable(import.word), '`'), import.at};
  if (!isLoaded(import.path)) {
    reason.because.push_back(notLoaded(import.path));
    return reason;
  }
  property::Store properties;
  const Entry* loaded = trace_.named(Kind::Load, import.path).front();
  for (const language::Piece& piece : language::splitTemplate(import.word, run_.dialect())) {
    if (const Entry* set = trace_.lastSet(piece.text, loaded))
      properties.assign(set->name, set->value);
  }
  const auto path = language::expand(import.word, run_.dialect(), properties);
  reason.text += path ? cat(" came to ", printable(*path)) : cat(" failed: ", path.error().message);
  addProblems(reason.because, cat(printable(import.at), ": "));
  return reason;
}

Reason Inquiry::stalled() {
  const Entry* wait = trace_.openWait();
  if (!wait) {
    const Entry* end = trace_.ending();
    return {Claim::CutShort,
            cat("the run ended first", end ? cat(": ", split(end->value, '\n').front()) : ""),
            "",
            "",
            "",
            end};
  }
  const std::string headline = cat(wait->text(), ", from ", secondsText(wait->time), " to the end");
  return expand(
      {Claim::Stuck, headline, wait->at, wait->name, wait->value, wait}, [&](Reasons& reasons) {
        const Setting wanted{wait->name, wait->value};
        if (wait->variety == "property") {
          const Entries sets = trace_.named(Kind::Property, wanted.name);
          const bool wasMet = std::ranges::any_of(
              sets, [&](const Entry* set) { return set->value == wanted.value; });
          reasons.push_back(wasMet || wanted.value.empty() ? wasFalse(wanted, nullptr)
                                                           : notSet(wanted));
        }
        if (wait->cause) reasons.push_back(chainOf(run_, *wait->cause));
        if (const Entries faults = trace_.named(Kind::Scenario, wait->name); !faults.empty())
          reasons.push_back(happened(run_, *faults.back()));
      });
}

}  // namespace rc::analysis

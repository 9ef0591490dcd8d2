#include "analysis/verdicts.h"

#include <algorithm>

#include "analysis/account.h"
#include "analysis/causes.h"
#include "analysis/why.h"
#include "support/spelling.h"

namespace rc::analysis {
namespace {

using Kind = Entry::Kind;
using scenario::Expectation;
using scenario::Pattern;
using Found = std::vector<const Entry*>;

constexpr size_t kMostShown = 8;

bool matches(const Pattern& pattern, const Entry& entry) {
  if (pattern.event != nameOf(entry.kind)) return false;
  if (entry.kind == Kind::Command)
    return std::ranges::mismatch(pattern.words, entry.words).in1 == pattern.words.end();
  return pattern.words[0] == entry.name &&
         (pattern.words.size() == 1 || pattern.words[1] == entry.value);
}

std::string textOf(const Pattern& pattern) {
  return quote(cat(pattern.event, ' ', join(pattern.words, " ")));
}

class Judge {
 public:
  explicit Judge(const Run& run) : run_(run), trace_(run.recording()) {}

  Verdict check(const Expectation& expected) const {
    for (const Pattern& pattern : expected.events) {
      const bool isOfService = pattern.event == "spawn" || pattern.event == "exit";
      if (isOfService && !isKnown(pattern.words[0]))
        return unknown(expected.line, pattern.words[0]);
    }
    const Entry* reboot = trace_.last(Kind::Reboot);
    const bool isReboot = reboot && trace_.ending() && trace_.ending()->variety == "reboot";
    switch (expected.kind) {
      case Expectation::Kind::State: return checkState(expected);
      case Expectation::Kind::Property: return checkProperty(expected);
      case Expectation::Kind::Count: return checkCount(expected);
      case Expectation::Kind::Order: return checkOrder(expected);
      case Expectation::Kind::First: return checkFirst(expected);
      case Expectation::Kind::NoReboot: return checkEnd(expected, !reboot, "the device went down");
      case Expectation::Kind::Hang:
        return checkEnd(expected, trace_.hangs(), "the boot did not hang");
      case Expectation::Kind::Reboot: break;
    }
    if (!isReboot) return checkEnd(expected, false, "there was no reboot");
    return checkEnd(expected, expected.value.value_or(reboot->name) == reboot->name,
                    cat("the target was ", quote(reboot->name)));
  }

  /// `service` is empty for a fault that has no victim.
  Verdict checkStruck(const scenario::Line& line, const std::string& service,
                      const std::optional<property::Setting>& cue) const {
    const Entries struck = trace_.at(Kind::Scenario, line.at);
    if (std::ranges::count(struck, line.text, &Entry::value) > 0) return {line};
    const bool lacksCue = cue && find({"property", {cue->name, cue->value}}).empty();
    return {
        line, "this never took effect",
        lacksCue ? explain(cat(cue->name, '=', cue->value)) : explain(service) + endingOf(run_)};
  }

  bool isKnown(std::string_view service) const {
    return !trace_.named(Kind::Define, service).empty() ||
           !trace_.named(Kind::Spawn, service).empty() ||
           !run_.scripts().definitionsOf(service).empty();
  }

  Verdict unknown(const scenario::Line& line, std::string_view service) const {
    std::vector<std::string_view> names;
    for (const Entry* definition : trace_.every(Kind::Define)) names.emplace_back(definition->name);
    const auto meant = closestSpelling(service, names);
    return {line, cat("no service is named ", quote(service),
                      meant ? cat("; did you mean ", quote(*meant), '?') : "")};
  }

 private:
  Found find(const Pattern& pattern) const {
    Found found;
    for (const Entry& entry : trace_.all()) {
      if (matches(pattern, entry)) found.push_back(&entry);
    }
    return found;
  }

  std::string excerpt(Found entries) const {
    std::ranges::sort(entries);
    entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
    const size_t hidden = entries.size() - std::min(entries.size(), kMostShown);
    std::string text = hidden > 0 ? cat("... ", hidden, " before these\n") : "";
    for (const Entry* entry : std::span(entries).subspan(hidden))
      text += reasonText(happened(run_, *entry));
    return text;
  }

  std::string explain(std::string_view question) const {
    return answerText(why(run_, question).value_or(std::vector<Reason>()));
  }

  Verdict missing(const Expectation& expected, const Pattern& pattern) const {
    std::string question = join(pattern.words, "=");
    if (pattern.event == "command") {
      const auto& commands = run_.scripts().commands();
      const auto written = std::ranges::find_if(commands, [&](const Command* command) {
        return matches(pattern, {.kind = Kind::Command, .words = command->words});
      });
      question = written == commands.end() ? "" : (*written)->at;
    }
    return {expected.line, cat(textOf(pattern), " never happened"), explain(question)};
  }

  Verdict checkState(const Expectation& expected) const {
    if (!isKnown(expected.name)) return unknown(expected.line, expected.name);
    const std::string_view state = trace_.valueOf("init.svc." + expected.name);
    if ((state.empty() ? "stopped" : state) == expected.value) return {expected.line};
    return {expected.line, state.empty() ? "it never started" : cat("it is ", printable(state)),
            explain(expected.name)};
  }

  Verdict checkProperty(const Expectation& expected) const {
    const std::string_view value = trace_.valueOf(expected.name);
    if (value == expected.value) return {expected.line};
    const bool wasMet =
        !find({"property", {expected.name, *expected.value}}).empty() || expected.value->empty();
    return {expected.line, value.empty() ? "it is not set" : cat("it is ", quote(value)),
            excerpt(find({"property", {expected.name}})) +
                (wasMet ? reasonText(chainOf(run_, *trace_.lastSet(expected.name)))
                        : explain(cat(expected.name, '=', *expected.value)))};
  }

  Verdict checkCount(const Expectation& expected) const {
    const Found found = find(expected.events.front());
    if (found.size() == expected.count) return {expected.line};
    if (found.empty()) return missing(expected, expected.events.front());
    return {expected.line,
            found.size() == 1 ? "it happened once" : cat("it happened ", found.size(), " times"),
            excerpt({found.begin(), found.end() - 1}) + reasonText(chainOf(run_, *found.back()))};
  }

  Verdict checkOrder(const Expectation& expected) const {
    Found met;
    for (const Pattern& pattern : expected.events) {
      const Found found = find(pattern);
      if (found.empty()) return missing(expected, pattern);
      const auto next = met.empty() ? found.begin() : std::ranges::upper_bound(found, met.back());
      if (next == found.end()) {
        const std::string complaint =
            cat(textOf(pattern), " never came after ", textOf(expected.events[met.size() - 1]));
        met.insert(met.end(), found.begin(), found.end());
        return {expected.line, complaint, excerpt(met)};
      }
      met.push_back(*next);
    }
    return {expected.line};
  }

  Verdict checkFirst(const Expectation& expected) const {
    const Found early = find(expected.events[0]);
    const Found late = find(expected.events[1]);
    if (early.empty() || late.empty())
      return missing(expected, expected.events[early.empty() ? 0 : 1]);
    if (early.front() < late.front()) return {expected.line};
    return {expected.line, cat(textOf(expected.events[1]), " came first"),
            reasonText(chainOf(run_, *late.front())) + reasonText(chainOf(run_, *early.front()))};
  }

  Verdict checkEnd(const Expectation& expected, bool held, std::string complaint) const {
    if (held) return {expected.line};
    return {expected.line, std::move(complaint), endingOf(run_)};
  }

  const Run& run_;
  const Recording& trace_;
};

std::string victimOf(const scenario::Deed& deed) {
  if (const auto* kill = std::get_if<scenario::Deed::Kill>(&deed.what)) return kill->service;
  const auto& setting = std::get<property::Setting>(deed.what);
  return setting.name == "ctl.start" || setting.name == "ctl.stop" || setting.name == "ctl.restart"
             ? setting.value
             : "";
}

}  // namespace

std::vector<Verdict> judge(const Run& run) {
  const Judge judge(run);
  const scenario::Scenario& scenario = run.scenario();
  std::vector<Verdict> verdicts;
  const auto checkName = [&](const scenario::Line& line, const std::string& service) {
    const bool isSound = service.empty() || service.starts_with('/') || judge.isKnown(service);
    if (!isSound) verdicts.push_back(judge.unknown(line, service));
    return isSound;
  };
  const auto checkFault = [&](const scenario::Line& line, const std::string& service,
                              const std::optional<property::Setting>& cue) {
    if (!checkName(line, service)) return;
    if (Verdict verdict = judge.checkStruck(line, service, cue); !verdict.held())
      verdicts.push_back(std::move(verdict));
  };
  for (const scenario::Deed& deed : scenario.deeds) checkFault(deed.line, victimOf(deed), deed.cue);
  for (const scenario::Fate& fate : scenario.fates) checkFault(fate.line, fate.service, {});
  for (const scenario::Habit& habit : scenario.habits) checkName(habit.line, habit.service);

  bool isEndJudged = run.recording().succeeded();
  for (const Expectation& expected : scenario.expectations) {
    verdicts.push_back(judge.check(expected));
    const bool isOfEnd =
        expected.kind == Expectation::Kind::Reboot || expected.kind == Expectation::Kind::Hang;
    isEndJudged |=
        isOfEnd || (expected.kind == Expectation::Kind::NoReboot && !verdicts.back().held());
  }
  if (!isEndJudged && !scenario.expectations.empty())
    verdicts.push_back(
        {{"", "the run ends well"}, "it does not, and no line expects that", endingOf(run)});
  return verdicts;
}

std::string verdictsText(std::span<const Verdict> verdicts) {
  if (verdicts.empty()) return {};
  std::string text;
  for (const Verdict& verdict : verdicts) {
    if (verdict.held()) continue;
    text += cat(verdict.line.at, verdict.line.at.empty() ? "" : ": ", "failed: ", verdict.line.text,
                ": ", verdict.complaint, '\n');
    for (const std::string_view line : split(verdict.evidence, '\n')) {
      if (!line.empty()) text += cat("    ", line, '\n');
    }
  }
  return cat(text, std::ranges::count_if(verdicts, &Verdict::held), " of ", verdicts.size(),
             " checks passed\n");
}

}  // namespace rc::analysis

#include "analysis/account.h"

#include <algorithm>
#include <map>

#include "analysis/causes.h"
#include "analysis/inquiry.h"
#include "analysis/timeline.h"

namespace rc::analysis {
namespace {

using Kind = Entry::Kind;
using Lines = std::vector<std::string>;

constexpr size_t kMostLines = 10;
constexpr size_t kMostStages = 30;
constexpr size_t kNamesWidth = 56;

std::string padded(std::string text, size_t width) {
  text.resize(std::max(text.size(), width), ' ');
  return text;
}

std::string stamp(const Entry& entry) {
  const std::string time = secondsText(entry.time);
  return cat(std::string(10 - std::min<size_t>(time.size(), 10), ' '), time, "  ");
}

std::string section(std::string_view title, const Lines& lines, size_t most = kMostLines) {
  if (lines.empty()) return {};
  std::string text = cat('\n', title, '\n');
  for (size_t i = 0; i < std::min(lines.size(), most); ++i) text += cat(lines[i], '\n');
  if (lines.size() > most)
    text += cat("            and ", lines.size() - most, " more, which --log shows\n");
  return text;
}

/// A line for each entry, or for each that says the same.
Lines linesOf(Entries entries) {
  std::vector<std::pair<std::string, size_t>> counted;
  StringMap<size_t> seen;
  for (const Entry* entry : entries) {
    const std::string text =
        cat(printable(entry->at), entry->at.empty() ? "" : ": ",
            entry->kind == Kind::Assumption || entry->kind == Kind::Scenario ? entry->value
                                                                             : entry->text());
    const size_t index = seen.try_emplace(text, counted.size()).first->second;
    if (index == counted.size()) counted.emplace_back(stamp(*entry) + text, 0);
    ++counted[index].second;
  }
  Lines lines;
  for (const auto& [text, count] : counted)
    lines.push_back(cat(text, count > 1 ? cat(" (", count, " times)") : ""));
  return lines;
}

std::string someOf(const Lines& names) {
  std::string text;
  size_t shown = 0;
  for (; shown < names.size() && (shown == 0 || text.size() + names[shown].size() < kNamesWidth);
       ++shown)
    text += cat(shown == 0 ? "" : ", ", names[shown]);
  return shown == names.size() ? text : cat(text, " and ", names.size() - shown, " more");
}

bool isService(const Recording& trace, const Lane& lane) {
  return !trace.named(Kind::Define, lane.service).empty();
}

Lines stageLines(const Recording& trace, const Timeline& timeline) {
  Lines lines;
  const auto firstStart = [](const Lane& lane) { return lane.runs.front().begin; };
  for (const Span& stage : timeline.stages) {
    Lines started;
    for (auto lane = std::ranges::upper_bound(timeline.lanes, stage.begin, {}, firstStart);
         lane != timeline.lanes.end() && (!stage.end || firstStart(*lane) <= stage.end); ++lane) {
      if (isService(trace, *lane)) started.push_back(lane->runs.front().name);
    }
    if (started.empty() && stage.name == kPropertyStage) continue;
    lines.push_back(
        stamp(*stage.begin) +
        (started.empty() ? stage.name : cat(padded(stage.name, 18), "  ", someOf(started))));
  }
  return lines;
}

Lines handOffLines(const Recording& trace) {
  const Entries zygote = trace.named(Kind::Spawn, "zygote");
  if (zygote.empty()) {
    if (trace.named(Kind::Define, "zygote").empty()) return {};
    return {"            zygote never started; --why zygote gives the reason"};
  }
  const Entry* command = zygote.front()->cause;
  Lines lines = {
      cat(stamp(*zygote.front()), "zygote starts, to fork system_server",
          command && !command->at.empty() ? cat(" (", printable(command->at), ')') : "")};
  const Entries sets = trace.named(Kind::Property, "sys.boot_completed");
  const auto completed = std::ranges::find(sets, "1", &Entry::value);
  lines.push_back(completed == sets.end()
                      ? "            system_server never set sys.boot_completed"
                      : stamp(**completed) + "system_server sets sys.boot_completed=1");
  return lines;
}

Lines restartLines(const Timeline& timeline) {
  std::map<const Entry*, std::string> byExit;
  for (const Lane& lane : timeline.lanes) {
    const auto isRestart = [](const Span& run) {
      return run.begin->cause && run.begin->cause->kind == Kind::Exit;
    };
    const auto first = std::ranges::find_if(lane.runs, isRestart);
    if (first == lane.runs.end()) continue;
    const Entry& exit = *first->begin->cause;
    const auto count = std::ranges::count_if(lane.runs, isRestart);
    const bool isOrdered = exit.cause && exit.cause->kind == Kind::Command;
    byExit.emplace(&exit, cat(stamp(exit),
                              isOrdered ? cat(first->name, ", by ", printable(exit.cause->at), ": ",
                                              exit.cause->text())
                                        : exit.text(),
                              count > 1 ? cat(" (", count, " times)") : ""));
  }
  Lines lines;
  for (auto& [exit, line] : byExit) lines.push_back(std::move(line));
  return lines;
}

}  // namespace

std::string accountOf(const Run& run) {
  const Recording& trace = run.recording();
  const Timeline timeline = Timeline::of(trace);
  std::vector<const Entry*> failures;
  for (const Entry& entry : trace.all()) {
    if (!entry.error.empty()) failures.push_back(&entry);
  }
  const Entries definitions = trace.every(Kind::Define);
  const auto defined = std::ranges::count_if(definitions, [&](const Entry* each) {
    return trace.named(Kind::Define, each->name).front() == each;
  });
  const auto started = std::ranges::count_if(
      timeline.lanes, [&](const Lane& lane) { return isService(trace, lane); });

  return cat(
      "API ", run.dialect().api, ": ", trace.every(Kind::Load).size(), " scripts read, ",
      trace.every(Kind::Command).size(), " commands run, ", started, " of ", defined,
      " services started\n",
      section("Stages, and the services that they start", stageLines(trace, timeline), kMostStages),
      section("Hand-off", handOffLines(trace)),
      section("Scenario", linesOf(trace.every(Kind::Scenario)), SIZE_MAX),
      section("Restarts", restartLines(timeline), kMostStages),
      section("Problems", linesOf(trace.every(Kind::Problem))),
      section("Failed commands", linesOf(failures)),
      section("Assumptions", linesOf(trace.every(Kind::Assumption)), SIZE_MAX));
}

std::string caveatsOf(const Run& run) {
  std::string text;
  for (const Entry* assumption : run.recording().every(Kind::Assumption)) {
    if (assumption->at.empty()) text += cat("Assuming that ", assumption->value, '\n');
  }
  return text;
}

std::string endingOf(const Run& run) {
  const Recording& trace = run.recording();
  const Entry* end = trace.ending();
  std::string text = cat("At ", secondsText(trace.length()), ", ",
                         end ? end->value : "the trace breaks off", '\n');
  if (trace.hangs()) text += reasonText(Inquiry(run).stalled(), 2);
  if (const Entry* reboot = trace.last(Kind::Reboot); reboot && reboot->cause)
    text += reasonText(chainOf(run, *reboot->cause), 2);
  if (const auto& until = run.scenario().until;
      until && end && end->variety != "reached" && !trace.hangs() && !trace.last(Kind::Reboot))
    text += reasonText(Inquiry(run).notSet(*until), 2);
  return text;
}

}  // namespace rc::analysis

#include "analysis/comparison.h"

#include <algorithm>
#include <deque>

#include "analysis/causes.h"
#include "analysis/inquiry.h"
#include "analysis/timeline.h"

namespace rc::analysis {
namespace {

using Kind = Entry::Kind;

/// A command that both boots repeat more often than this is matched in order, not in every way.
constexpr size_t kMostPairings = 64;

struct Step {
  const Entry* entry;
  std::string text;
  bool isMatched = false;
};

std::vector<Step> stepsOf(const Run& run) {
  std::vector<Step> steps;
  for (const Entry* command : run.recording().every(Kind::Command))
    steps.push_back({command, command->text()});
  return steps;
}

/// Marks a longest common subsequence, by the method of Hunt and Szymanski.
void matchInOrder(std::vector<Step>& before, std::vector<Step>& after) {
  struct Pair {
    size_t before;
    size_t after;
    const Pair* previous;
  };
  StringMap<std::vector<size_t>> places;
  for (size_t i = 0; i < after.size(); ++i) places[after[i].text].push_back(i);

  StringMap<size_t> seen;
  std::deque<Pair> pairs;
  std::vector<const Pair*> ends;  // The subsequence of each length that ends soonest.
  for (size_t i = 0; i < before.size(); ++i) {
    std::span<const size_t> partners = places[before[i].text];
    const size_t turn = seen[before[i].text]++;
    if (partners.size() > kMostPairings)
      partners = partners.subspan(std::min(turn, partners.size() - 1), 1);
    for (size_t left = partners.size(); left > 0; --left) {
      const size_t partner = partners[left - 1];
      const size_t length =
          std::ranges::lower_bound(ends, partner, {}, &Pair::after) - ends.begin();
      if (length == ends.size()) ends.push_back(nullptr);
      if (ends[length] && ends[length]->after == partner) continue;
      ends[length] =
          &pairs.emplace_back(Pair{i, partner, length == 0 ? nullptr : ends[length - 1]});
    }
  }
  for (const Pair* pair = ends.empty() ? nullptr : ends.back(); pair; pair = pair->previous)
    before[pair->before].isMatched = after[pair->after].isMatched = true;
}

std::string_view triggersOf(const Entry& command) {
  return command.cause && command.cause->kind == Kind::Action
             ? std::string_view(command.cause->name)
             : "a restart";
}

std::string lineOf(char mark, const Step& step, std::string_view remark = {}) {
  return cat("  ", mark, ' ', step.text, "  (", printable(step.entry->at), ')', remark, '\n');
}

std::string section(std::string_view title, const std::string& body) {
  return body.empty() ? "" : cat(title, '\n', body, '\n');
}

std::string compareCommands(const Run& old, const Run& now) {
  std::vector<Step> before = stepsOf(old);
  std::vector<Step> after = stepsOf(now);
  matchInOrder(before, after);

  StringMap<std::deque<Step*>> leftOver;
  for (Step& step : before) {
    if (!step.isMatched) leftOver[step.text].push_back(&step);
  }
  std::string added;
  std::string moved;
  std::string lost;
  for (size_t i = 0; i < after.size(); ++i) {
    const Step& step = after[i];
    if (step.isMatched) continue;
    std::deque<Step*>& twins = leftOver[step.text];
    if (twins.empty()) {
      added += lineOf('+', step);
      continue;
    }
    Step& twin = *twins.front();
    twins.pop_front();
    twin.isMatched = true;
    const std::string_view was = triggersOf(*twin.entry);
    const std::string_view is = triggersOf(*step.entry);
    moved += lineOf('~', step,
                    was != is ? cat(": on ", printable(is), ", was on ", printable(was))
                    : i == 0  ? ": now first"
                              : cat(": now after `", after[i - 1].text, '`'));
  }
  for (const Step& step : before) {
    if (!step.isMatched) lost += lineOf('-', step);
  }
  return cat(section("Commands lost", lost), section("Commands added", added),
             section("Commands reordered", moved));
}

/// The first starts of the services of `one` that never start in `other`.
std::vector<const Entry*> startsOnlyIn(const Run& one, const Run& other) {
  std::vector<const Entry*> starts;
  for (const Lane& lane : Timeline::of(one.recording()).lanes) {
    if (!one.recording().named(Kind::Define, lane.service).empty() &&
        other.recording().named(Kind::Spawn, lane.service).empty())
      starts.push_back(lane.runs.front().begin);
  }
  return starts;
}

std::string compareEndings(const Run& before, const Run& after) {
  const Entry* was = before.recording().ending();
  const Entry* is = after.recording().ending();
  if (!was || !is || (was->variety == is->variety && was->status == is->status)) return {};
  return section("The end", cat("  was: ", was->value, "\n  now: ", is->value, '\n'));
}

}  // namespace

std::string compare(const Run& before, const Run& after) {
  std::string lost;
  std::string gained;
  Inquiry inquiry(after);
  for (const Entry* start : startsOnlyIn(before, after))
    lost += reasonText(inquiry.notStarted(start->name), 2);
  for (const Entry* start : startsOnlyIn(after, before))
    gained += reasonText(happened(after, *start), 2);
  return cat(compareEndings(before, after), section("Services that no longer start", lost),
             section("Services that now start", gained), compareCommands(before, after));
}

}  // namespace rc::analysis

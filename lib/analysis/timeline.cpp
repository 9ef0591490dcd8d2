#include "analysis/timeline.h"

namespace rc::analysis {
namespace {

using Kind = Entry::Kind;

/// After this many idle seconds, an action begins a new stage whatever triggered it.
constexpr double kPause = 1;

std::string stageOf(const Entry& action) {
  const std::string_view first = split(action.name, ' ').front();
  return first.starts_with("property:") ? std::string(kPropertyStage) : printable(first);
}

bool isQueuesWork(const Entry& entry) {
  const Entry* command = entry.kind == Kind::Spawn ? entry.cause : &entry;
  return command && command->cause && command->cause->kind == Kind::Action;
}

/// Init may run a command between reaping a process and noting that its wait is over.
bool ends(const Entry& entry, const Span& wait) {
  return !wait.end && (entry.kind == Kind::Resume ||
                       (entry.kind == Kind::Exit && entry.name == wait.begin->name));
}

}  // namespace

Timeline Timeline::of(const Recording& recording) {
  Timeline timeline;
  std::vector<Span>& stages = timeline.stages;
  StringMap<size_t> laneOf;
  for (const Entry& entry : recording.all()) {
    const bool endsWait = !timeline.waits.empty() && ends(entry, timeline.waits.back());
    if (endsWait) timeline.waits.back().end = &entry;
    if (entry.kind == Kind::Action) {
      std::string name = stageOf(entry);
      if (stages.empty() || stages.back().name != name ||
          entry.time - stages.back().end->time > kPause)
        stages.push_back({std::move(name), &entry, &entry});
    } else if (entry.kind == Kind::Wait) {
      timeline.waits.push_back({entry.text(), &entry, nullptr});

    } else if (entry.kind == Kind::Spawn) {
      const size_t lane = laneOf.try_emplace(entry.name, timeline.lanes.size()).first->second;
      if (lane == timeline.lanes.size()) timeline.lanes.push_back({entry.name});
      timeline.lanes[lane].runs.push_back({printable(entry.name), &entry, nullptr});
    } else if (entry.kind == Kind::Exit && laneOf.contains(entry.name)) {
      timeline.lanes[laneOf[entry.name]].runs.back().end = &entry;
    }
    if ((endsWait || isQueuesWork(entry)) && !stages.empty()) stages.back().end = &entry;
  }
  if (recording.openWait() && !stages.empty()) stages.back().end = nullptr;
  return timeline;
}

}  // namespace rc::analysis

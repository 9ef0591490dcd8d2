#include "vm/action_queue.h"

#include <algorithm>

namespace rc::vm {
namespace {

/// Only a trigger loop or a flood of sets gets here. Without a limit it would take all memory.
constexpr size_t kLongestQueue = 1'000'000;
constexpr size_t kBytesPerEvent = 128;

template <typename Index>
std::span<const bytecode::LinkedAction* const> listed(const Index& index, std::string_view key) {
  const auto found = index.find(key);
  if (found == index.end()) return {};
  return found->second;
}

}  // namespace

size_t ActionQueue::Waiting::weight() const {
  if (const auto* change = std::get_if<property::Setting>(&what))
    return 1 + (change->name.size() + change->value.size()) / kBytesPerEvent;
  const auto* raised = std::get_if<Raised>(&what);
  return 1 + (raised ? raised->name.size() / kBytesPerEvent : 0);
}

void ActionQueue::add(const bytecode::LinkedAction& action) {
  const auto insert = [&](std::vector<Action>& actions) {
    actions.insert(
        std::ranges::upper_bound(actions, action.rank, {}, &bytecode::LinkedAction::rank), &action);
  };
  insert(byEvent_[action.event()]);
  if (!action.event().empty()) return;
  const bytecode::Program& program = *action.unit.program;
  for (const bytecode::format::Condition& condition : action.conditions())
    insert(byProperty_[program.text(condition.name)][program.text(condition.value)]);
}

void ActionQueue::push(decltype(Waiting::what) what) {
  if (load_ >= kLongestQueue) {
    if (!std::exchange(overflowed_, true)) {
      journal_.log(LogLevel::Error, "the queue holds ", kLongestQueue,
                   " events or their weight in text, so further ones are dropped");
    }
    return;
  }
  Waiting waiting{std::move(what), journal_.cause()};
  if (dialect_.matchesWhenQueued()) {
    match(waiting);
  } else {
    load_ += waiting.weight();
    waiting_.push_back(std::move(waiting));
  }
}

void ActionQueue::clear() {
  waiting_.clear();
  load_ = 0;
  matched_.clear();
  alreadyMatched_.clear();
  rest_ = {};
}

std::optional<ActionQueue::Step> ActionQueue::next() {
  if (rest_.empty()) {
    for (; matched_.empty() && !waiting_.empty(); waiting_.pop_front()) {
      load_ -= waiting_.front().weight();
      match(waiting_.front());
    }
    if (matched_.empty()) {
      overflowed_ = false;
      return std::nullopt;
    }
    const Matched matched = matched_.front();
    matched_.pop_front();
    if (const auto* builtin = std::get_if<Builtin>(&matched.what)) return *builtin;

    running_ = std::get<Action>(matched.what);
    alreadyMatched_.erase(running_);
    rest_ = running_->commands();
    const Journal::Cause cause(journal_, matched.cause);
    runningId_ = journal_.record(event::Action{running_});
  }
  const Command command{running_->unit, &rest_.front(), runningId_};
  rest_ = rest_.subspan(1);
  return command;
}

void ActionQueue::match(const Waiting& waiting) {
  if (const auto* builtin = std::get_if<Builtin>(&waiting.what)) {
    matched_.push_back({*builtin, waiting.cause});
  } else if (const auto* change = std::get_if<property::Setting>(&waiting.what)) {
    matchChange(*change, waiting.cause);
  } else {
    const std::string& name = std::get<Raised>(waiting.what).name;
    const Journal::Cause cause(journal_, waiting.cause);
    matchAll(listed(byEvent_, name), nullptr,
             name.empty() ? waiting.cause : journal_.record(event::Trigger{name}));
  }
}

void ActionQueue::matchChange(const property::Setting& change, EventId cause) {
  const auto watched = byProperty_.find(change.name);
  if (watched == byProperty_.end()) return;
  const auto forAnyValue = listed(watched->second, "*");
  if (change.value == "*") return matchAll(forAnyValue, &change, cause);

  std::vector<Action> actions;
  std::ranges::merge(forAnyValue, listed(watched->second, change.value),
                     std::back_inserter(actions), {}, &bytecode::LinkedAction::rank,
                     &bytecode::LinkedAction::rank);
  matchAll(actions, &change, cause);
}

void ActionQueue::matchAll(std::span<const Action> actions, const property::Setting* change,
                           EventId cause) {
  for (const Action action : actions) {
    if (!holds(action, change)) continue;
    if (!dialect_.matchesWhenQueued() || alreadyMatched_.insert(action).second)
      matched_.push_back({action, cause});
  }
}

/// The property that changed is judged by the value that it got then, the others as they are now.
bool ActionQueue::holds(Action action, const property::Setting* change) const {
  const bytecode::Program& program = *action->unit.program;
  return std::ranges::all_of(action->conditions(),
                             [&](const bytecode::format::Condition& condition) {
                               const std::string_view name = program.text(condition.name);
                               const std::string_view wanted = program.text(condition.value);
                               if (change && change->name == name)
                                 return wanted == "*" || wanted == change->value;
                               if (!change && name.empty())
                                 return true;  // Init takes it for the one that changed.
                               const std::string_view value = properties_.get(name);
                               if (value.empty())
                                 return wanted.empty() && dialect_.matchesEmptyValues();
                               return wanted == "*" || wanted == value;
                             });
}

}  // namespace rc::vm

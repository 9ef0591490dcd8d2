#include "sim/loop_detector.h"

#include <unordered_map>

#include "bytecode/linker.h"

namespace rc::sim {
namespace {

/// A loop may be meant, and end by itself. The largest real boots have about 20,000 events.
constexpr size_t kEventsBetweenLooks = 100'000;

/// How often an action must have led to itself to count as looping. A loop that forks at each turn
/// has gone round only a dozen times by the first look.
constexpr int kTurns = 4;

std::optional<std::string> describeStep(const vm::Event& event) {
  if (const auto* started = std::get_if<vm::event::Action>(&event.what)) {
    const bytecode::LinkedAction& action = *started->action;
    return printable(cat(action.origin().text(), ": on ",
                         bytecode::triggersText(*action.unit.program, *action.record)));
  }
  const auto* command = std::get_if<vm::event::Command>(&event.what);
  if (!command || !command->onrestart) return std::nullopt;
  return printable(cat(command->at.text(), ": onrestart ", join(command->words, " ")));
}

}  // namespace

void LoopDetector::observe(const vm::Event& event) {
  const auto index = static_cast<size_t>(event.id);
  if (index >= links_.size()) links_.resize(index + 1);
  const std::optional<std::string> step = describeStep(event);
  links_[index] = {event.cause, step ? &*steps_.insert(*step).first : nullptr};
  if (++sinceLastLook_ >= kEventsBetweenLooks && step && !loop_) lookForLoop(event.id);
}

void LoopDetector::lookForLoop(vm::EventId from) {
  std::vector<const std::string*> chain;  // Latest first.
  std::unordered_map<const std::string*, int> turns;
  for (vm::EventId id = from; id != vm::EventId::None; id = links_[static_cast<size_t>(id)].cause) {
    const std::string* step = links_[static_cast<size_t>(id)].step;
    if (!step) continue;
    chain.push_back(step);
    if (++turns[step] <= kTurns) continue;

    loop_ = "the boot never settles, because these trigger each other in a loop:";
    auto each = chain.rbegin();
    do {
      *loop_ += cat("\n  ", **each);
    } while (*++each != step);
    return;
  }
  // This action may be a bystander of a loop, so look again soon, but not so soon as to be slow.
  sinceLastLook_ -= std::min(sinceLastLook_, chain.size() + 1);
}

}  // namespace rc::sim

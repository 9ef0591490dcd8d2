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

}  // namespace

void LoopDetector::observe(const vm::Event& event) {
  const auto index = static_cast<size_t>(event.id);
  if (index >= links_.size()) links_.resize(index + 1);
  const auto* started = std::get_if<vm::event::Action>(&event.what);
  links_[index] = {event.cause, started ? started->action : nullptr};
  if (++sinceLastLook_ >= kEventsBetweenLooks && started && !loop_) lookForLoop(event.id);
}

void LoopDetector::lookForLoop(vm::EventId from) {
  std::vector<const bytecode::LinkedAction*> chain;  // Latest first.
  std::unordered_map<const bytecode::LinkedAction*, int> turns;
  for (vm::EventId id = from; id != vm::EventId::None; id = links_[static_cast<size_t>(id)].cause) {
    const bytecode::LinkedAction* action = links_[static_cast<size_t>(id)].action;
    if (!action) continue;
    chain.push_back(action);
    if (++turns[action] <= kTurns) continue;

    loop_ = "the boot never settles, because these actions trigger each other in a loop:";
    auto step = chain.rbegin();
    do {
      const bytecode::LinkedAction& each = **step;
      *loop_ += cat("\n  ", printable(each.origin().text()), ": on ",
                    printable(bytecode::triggersText(*each.unit.program, *each.record)));
    } while (*++step != action);
    return;
  }
  // This action may be a bystander of a loop, so look again soon, but not so soon as to be slow.
  sinceLastLook_ -= std::min(sinceLastLook_, chain.size() + 1);
}

}  // namespace rc::sim

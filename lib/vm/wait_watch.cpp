#include "vm/wait_watch.h"

#include "vm/machine.h"

namespace rc::vm {
namespace {

using For = event::Wait::For;

std::optional<event::Wait> waitOf(const Machine& machine) {
  if (const auto& wait = machine.interpreter().fileWait())
    return event::Wait{For::File, wait->path, "", wait->at};
  if (const auto& wait = machine.interpreter().propertyWait())
    return event::Wait{For::Property, wait->setting.name, wait->setting.value, wait->at};
  if (const Service* holder = machine.supervisor().queueHolder())
    return event::Wait{For::Service, holder->name};
  return std::nullopt;
}

}  // namespace

void WaitWatch::look() {
  auto wait = waitOf(machine_);
  if (wait == wait_) return;
  if (wait_) {
    const Journal::Cause cause(journal_, id_);
    journal_.record(event::Resume{});
  }
  wait_ = std::move(wait);
  if (!wait_) return;
  const Journal::Cause cause(journal_, wait_->what == For::Service
                                           ? machine_.supervisor().queueHolder()->cause
                                           : EventId::None);
  id_ = journal_.record(*wait_);
}

}  // namespace rc::vm

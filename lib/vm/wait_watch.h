#pragma once

#include "vm/journal.h"

namespace rc::vm {

class Machine;

/// Records when the queue begins to wait, and when it goes on.
class WaitWatch {
 public:
  WaitWatch(const Machine& machine, Journal& journal) : machine_(machine), journal_(journal) {}

  void look();

 private:
  const Machine& machine_;
  Journal& journal_;
  std::optional<event::Wait> wait_;
  EventId id_ = EventId::None;
};

}  // namespace rc::vm

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "vm/events.h"

namespace rc::sim {

/// Notices actions that keep causing themselves.
class LoopDetector final : public vm::Observer {
 public:
  void observe(const vm::Event& event) override;

  /// A message that shows the loop, once one has run for far longer than a boot does.
  const std::optional<std::string>& loop() const { return loop_; }

 private:
  struct Link {
    vm::EventId cause = vm::EventId::None;
    const bytecode::LinkedAction* action = nullptr;
  };

  void lookForLoop(vm::EventId from);

  std::vector<Link> links_;  ///< By event id.
  size_t sinceLastLook_ = 0;
  std::optional<std::string> loop_;
};

}  // namespace rc::sim

#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "vm/events.h"

namespace rc::sim {

/// Notices actions and onrestart commands that keep causing themselves.
class LoopDetector final : public vm::Observer {
 public:
  void observe(const vm::Event& event) override;

  /// A message that shows the loop, once one has run for far longer than a boot does.
  const std::optional<std::string>& loop() const { return loop_; }

 private:
  struct Link {
    vm::EventId cause = vm::EventId::None;
    /// Its place and how it reads, if it is a step of a possible loop.
    const std::string* step = nullptr;
  };

  void lookForLoop(vm::EventId from);

  std::vector<Link> links_;  ///< By event id.
  std::set<std::string> steps_;
  size_t sinceLastLook_ = 0;
  std::optional<std::string> loop_;
};

}  // namespace rc::sim

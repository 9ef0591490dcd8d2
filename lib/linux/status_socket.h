#pragma once

#include <functional>
#include <memory>

#include "linux/habitat.h"
#include "support/event_loop.h"

/// Asking a running init what it is doing. Init answers each connection with the descriptors of
/// files in memory, so it neither reads from a client nor waits for one to read.
namespace rc::os {

struct StatusReport {
  std::string text;
  std::string json;
};

class StatusSocket {
 public:
  static Expected<std::unique_ptr<StatusSocket>> create(EventLoop& loop, Habitat habitat,
                                                        std::function<StatusReport()> report);

 private:
  StatusSocket(EventLoop& loop, UniqueFd listener, std::function<StatusReport()> report)
      : loop_(loop), listener_(std::move(listener)), report_(std::move(report)) {}

  void listen();
  void pause();
  void answer();

  EventLoop& loop_;
  UniqueFd listener_;
  std::function<StatusReport()> report_;
  EventLoop::Subscription wake_;
};

Expected<StatusReport> askForStatus();

}  // namespace rc::os

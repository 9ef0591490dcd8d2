#pragma once

#include <list>

#include "support/event_loop.h"
#include "vm/journal.h"

namespace rc::os {

/// A sandbox has no kernel log and no console. These stand-ins lead to init's own log.
class SandboxConsoles {
 public:
  SandboxConsoles(EventLoop& loop, vm::Journal& journal) : loop_(loop), journal_(journal) {}

  /// Makes /dev/kmsg, /dev/kmsg_debug and /dev/console.
  Expected<void> create();

  /// Logs what has been written and not yet read.
  void drain();

 private:
  struct Stream {
    UniqueFd fd;
    EventLoop::Subscription readable;
    std::string partial;
    bool endsLines;  ///< A record of the kernel's log needs no newline.
  };

  Expected<void> createLog(const std::string& path, mode_t mode);
  Expected<void> createConsole();
  Expected<void> follow(UniqueFd fd, bool endsLines);
  void relay(Stream& stream);

  EventLoop& loop_;
  vm::Journal& journal_;
  std::list<Stream> streams_;
  UniqueFd terminal_;  ///< Held open, or the other end would hang up between services.
};

}  // namespace rc::os

#pragma once

#include <sys/signalfd.h>

#include <csignal>
#include <initializer_list>
#include <optional>

#include "support/expected.h"
#include "support/unique_fd.h"

namespace rc::os {

/// The only signals for which init has a handler.
constexpr int kFaultSignals[] = {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};

/// Gives every signal its default action: one that init's parent ignored would reach each service.
void forgetInheritedSignals();

/// Undoes, in a child, what init has done to the signals since.
void resetSignals();

/// Signals that arrive on a descriptor. They stay blocked for the rest of the process's life.
class Signals {
 public:
  static Expected<Signals> intercept(std::initializer_list<int> numbers);

  int fd() const { return fd_.get(); }
  std::optional<signalfd_siginfo> next() const;

 private:
  explicit Signals(UniqueFd fd) : fd_(std::move(fd)) {}
  UniqueFd fd_;
};

}  // namespace rc::os

#pragma once

#include "linux/habitat.h"
#include "linux/log.h"
#include "vm/outcome.h"

namespace rc::os {

/// The end of PID 1. A machine has its disks released and is rebooted or powered off. Elsewhere
/// init exits, and the kernel ends the namespace with it.
[[noreturn]] void endInit(const vm::Outcome& outcome, Habitat habitat, Log& log);

/// Has a crash of init itself logged, and followed by a reboot to `target`. `log` must stay valid.
void rebootOnFault(std::string_view target, Habitat habitat, const Log& log);

}  // namespace rc::os

#pragma once

#include "language/dialect.h"
#include "property/store.h"
#include "selinux/labels.h"

/// What Android's init does on a machine, unasked, before it runs any script.
namespace rc::os {

/// While the mark stands, firmware loaders wait for more file systems. Scripts may remove it too.
void markBooting();
void unmarkBooting();

/// Takes the usual priority, hides the kernel's addresses, and randomises those of programs as far
/// as the kernel can.
void tuneKernel(const language::Dialect& dialect, const Warn& warn);

/// Labels what Android's first stage made before there was a policy.
void labelFirstStageFiles(const selinux::Labels& labels, const Warn& warn);

/// Unmounts what Android's first stage has left for the loading of properties.
void dropFirstStageMounts();

/// What the first stage, the bootloader and the mounts say about this boot.
std::vector<property::Setting> describeMachine(const language::Dialect& dialect,
                                               const property::Store& properties);

}  // namespace rc::os

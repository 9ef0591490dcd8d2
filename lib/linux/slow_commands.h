#pragma once

#include "linux/errands.h"
#include "linux/habitat.h"
#include "property/store.h"
#include "selinux/labels.h"

namespace rc::os {

/// For a command that waits for disks or programs, the work that another process must do. For any
/// other, nothing. The work refers to all of these arguments.
Errands::Work slowPartOf(const vm::Errand& errand, Habitat habitat, int api,
                         const property::Store& properties, const selinux::Labels& labels);

}  // namespace rc::os

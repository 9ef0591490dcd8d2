#pragma once

#include "language/keywords.h"
#include "language/operands.h"
#include "linux/habitat.h"
#include "selinux/labels.h"
#include "support/expected.h"

namespace rc::os {

/// Carries out a command that acts on the kernel, or says why it cannot.
Expected<void> perform(language::Op op, const language::Arguments& arguments, Habitat habitat,
                       const selinux::Labels& labels);

}  // namespace rc::os

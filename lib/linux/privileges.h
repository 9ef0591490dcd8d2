#pragma once

#include "language/service_config.h"
#include "linux/habitat.h"
#include "support/expected.h"

namespace rc::os {

/// Takes on a service's user, groups and capabilities. After a failure it must not run.
Expected<void> dropPrivileges(const language::ProcessConfig& process, Habitat habitat);

}  // namespace rc::os

#pragma once

#include "selinux/labels.h"

namespace rc::os {

/// Binds each APEX that the image holds as a plain directory to /apex/NAME. At API 30 to 32 that
/// falls to init on a device whose APEXes are not updatable, and nothing could link without it.
void activateFlattenedApexes(int api, const selinux::Labels& labels, const Warn& warn);

}  // namespace rc::os

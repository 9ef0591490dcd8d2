#pragma once

#include "storage/fstab.h"
#include "storage/level.h"

namespace rc::storage {

/// Sizes, formats and turns on every swap entry. It waits for the image's mkswap.
Expected<void> swapOnAll(const Fstab& fstab, const Level& level);

}  // namespace rc::storage

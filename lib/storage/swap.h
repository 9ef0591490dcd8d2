#pragma once

#include "storage/fstab.h"

namespace rc::storage {

/// Sizes, formats and turns on every swap entry. It waits for the image's mkswap.
Expected<void> swapOnAll(const Fstab& fstab);

}  // namespace rc::storage

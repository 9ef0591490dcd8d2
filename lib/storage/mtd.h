#pragma once

#include "support/expected.h"

namespace rc::storage {

/// The number of the flash partition with that name.
Expected<int> findMtdPartition(std::string_view name);

}  // namespace rc::storage

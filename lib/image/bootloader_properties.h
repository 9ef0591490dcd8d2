#pragma once

#include "image/property_files.h"

namespace rc::image {

/// Sets ro.hardware from ro.boot.hardware, and the like.
void deriveFromBootloader(const language::Dialect& dialect, const PropertySink& sink);

}  // namespace rc::image

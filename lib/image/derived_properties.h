#pragma once

#include "image/property_files.h"

/// The properties that init works out from others.
namespace rc::image {

/// ro.product.*, the fingerprint, the ABI lists and the vendor API level.
void deriveFromFiles(const language::Dialect& dialect, const PropertySink& sink);

}  // namespace rc::image

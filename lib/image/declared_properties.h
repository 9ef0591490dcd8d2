#pragma once

#include "image/image.h"
#include "property/contexts.h"

namespace rc::image {

/// The image's property_contexts files, read as init reads them. Bad lines go to `problems`.
property::Contexts loadPropertyContexts(const Image& image, std::vector<std::string>& problems);

}  // namespace rc::image

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/source_file.h"

namespace rc::image {

/// A place where init loses a setting of a .prop file, because of how the file was saved.
struct Misreading {
  std::string_view rule;
  uint32_t line;
  SourceRange range;
  std::string message;
};

std::vector<Misreading> findPropertyMisreadings(std::string_view bytes);

}  // namespace rc::image

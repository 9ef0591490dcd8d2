#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "image/image.h"
#include "property/rules.h"

namespace rc::sim {

/// A bootloader gives ro.hardware, so an image does not hold it. Its files mostly betray it.
struct HardwareGuess {
  std::optional<std::string> value;
  std::string evidence;
  std::vector<std::string> candidates;  ///< If there is no value.
};

/// Guesses nothing if `given` has the property, or if no script seems to depend on it.
HardwareGuess guessHardware(const image::Image& image, std::span<const property::Setting> given);

}  // namespace rc::sim

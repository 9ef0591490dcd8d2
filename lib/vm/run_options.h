#pragma once

#include <cstdlib>
#include <optional>
#include <vector>

#include "property/rules.h"
#include "support/clock.h"

namespace rc::vm {

struct RunOptions {
  /// Set before the image's own properties.
  std::vector<property::Setting> settings;
  std::optional<property::Setting> until;
  std::optional<Duration> timeout;
};

inline Expected<Duration> parseSeconds(std::string_view text) {
  constexpr double kShortest = 0.001;
  constexpr double kLongest = 1e9;
  const std::string digits(text);
  char* end = nullptr;
  const double seconds = std::strtod(digits.c_str(), &end);
  if (*end == '\0' && seconds >= kShortest && seconds <= kLongest) {
    return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
  }
  return fail(quote(text), " is not a positive number of seconds");
}

}  // namespace rc::vm

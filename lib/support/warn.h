#pragma once

#include <functional>
#include <string>

#include "support/expected.h"

namespace rc {

/// Takes word of a failure that does not stop the work.
using Warn = std::function<void(const std::string&)>;

/// Says whether `step` succeeded, and warns if it did not.
template <typename T>
bool attempt(const Expected<T>& step, const Warn& warn) {
  if (!step) warn(step.error().message);
  return step.has_value();
}

}  // namespace rc

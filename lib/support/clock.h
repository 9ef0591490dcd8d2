#pragma once

#include <chrono>

namespace rc {

using Duration = std::chrono::nanoseconds;

/// A moment on the monotonic clock, or on the simulator's stand-in for it.
using Instant = std::chrono::time_point<std::chrono::steady_clock, Duration>;

constexpr Instant kNever = Instant::max();

inline double toSeconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}

}  // namespace rc

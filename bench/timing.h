#pragma once

#include <algorithm>
#include <cstdio>
#include <vector>

#include "support/clock.h"
#include "support/expected.h"

namespace rc::bench {

inline Instant now() { return std::chrono::steady_clock::now(); }

inline double medianMicroseconds(std::vector<Duration> times) {
  std::ranges::sort(times);
  return toSeconds(times[times.size() / 2]) * 1e6;
}

/// What a benchmark's main returns.
inline int statusOf(const Expected<void>& done) {
  if (!done) std::fprintf(stderr, "error: %s\n", done.error().message.c_str());
  return done ? 0 : 1;
}

}  // namespace rc::bench

#pragma once

#include <span>
#include <vector>

#include "support/expected.h"

namespace rc::fuzz {

/// Gives any bytes to a reader, and uses what comes of them. It writes only to a folder of its own,
/// and runs scripts only on the simulator.
struct Target {
  std::string_view name;
  /// Fails if a promise of the reader's was broken. A refusal of the input is no failure.
  Expected<void> (*run)(std::string_view input);
};

std::span<const Target> deviceTargets();
std::span<const Target> lintTargets();
std::span<const Target> protocolTargets();
std::span<const Target> scriptTargets();

std::vector<Target> allTargets();

inline Expected<void> expect(bool holds, std::string_view promise) {
  if (holds) return {};
  return fail("it is not true that ", promise);
}

}  // namespace rc::fuzz

#pragma once

#include "storage/fstab.h"
#include "storage/level.h"

namespace rc::storage {

/// Whose first stage has run before: Android's, or rcexec's own.
enum class FirstStage { Stock, Own };

/// A flag of an fstab that rcexec cannot carry out as PID 1.
struct Shortfall {
  enum class Effect {
    NotMounted,
    UsedWithout,  ///< It is mounted, or swapped to, as if the flag were not there.
  };

  std::string_view flag;
  Effect effect;
  std::string_view reason;  ///< It completes "'FLAG' is not supported: ".
};

/// Those of an entry. This looks at nothing but its arguments.
std::vector<Shortfall> shortfallsOf(const Entry& entry, const Level& level, FirstStage firstStage);

/// Fails with the first that keeps the entry from being mounted.
Expected<void> checkMountable(const Entry& entry, const Level& level, FirstStage firstStage);

}  // namespace rc::storage

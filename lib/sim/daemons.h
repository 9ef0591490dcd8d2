#pragma once

#include <span>
#include <string>
#include <vector>

#include "property/rules.h"
#include "support/clock.h"

namespace rc::sim {

/// A property that a program sets, some time after it starts.
struct Effect {
  Duration delay;
  property::Setting setting;
};

/// What the program of a command line is known to do, in order.
std::vector<Effect> effectsOf(std::span<const std::string> command);

}  // namespace rc::sim

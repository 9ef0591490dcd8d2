#pragma once

#include "scenario/scenario.h"
#include "vm/boot.h"

namespace rc::fuzz {

/// Without a program, the image's scripts are compiled as they are loaded.
vm::Boot prepareBoot(image::Root root, int api, std::unique_ptr<bytecode::Program> program = {});

/// Boots on the simulator, and returns the trace. A boot that loops is cut short. Messages that
/// start with `ignoredPrefix` are left out, and take no id.
std::string simulate(const vm::Boot& boot, const scenario::Scenario& scenario = {},
                     std::optional<std::string_view> ignoredPrefix = {});

}  // namespace rc::fuzz

#pragma once

#include <optional>
#include <span>

#include "linux/habitat.h"
#include "vm/events.h"
#include "vm/run_options.h"

namespace rc::os {

/// Init executes itself anew to go from one of these to the next.
enum class Stage { First, SelinuxSetup, Second };

/// What PID 1 is told.
struct InitArguments {
  /// Never fails: a kernel passes init whatever it does not know itself, and init cannot refuse.
  static InitArguments parse(std::span<const std::string> words);
  /// Words that `parse` reads back, without the stage.
  std::vector<std::string> words() const;

  Stage stage = Stage::First;
  vm::RunOptions run;
  std::optional<int> api;
  vm::LogLevel logLevel = vm::LogLevel::Info;
  std::string program;
  std::string trace;
  std::vector<std::string> scenario;  ///< As Scenario::sources has it.
  /// Set by the sandbox, for the init that it starts.
  std::optional<Habitat> habitat;
  std::vector<std::string> bootParameters;  ///< androidboot.NAME=VALUE
  std::vector<std::string> ignored;         ///< Each with the reason.
};

/// A sandboxed init finds its trace open as this descriptor.
constexpr int kSandboxTraceFd = 3;

}  // namespace rc::os

#pragma once

#include "analysis/recording.h"
#include "analysis/scripts.h"
#include "scenario/scenario.h"

namespace rc::analysis {

/// A boot that is over: what it was given, and what it did.
class Run {
 public:
  Run(vm::Boot boot, std::string givenScript, scenario::Scenario scenario, Recording recording)
      : boot_(std::move(boot)),
        givenScript_(std::move(givenScript)),
        scenario_(std::move(scenario)),
        recording_(std::move(recording)) {}

  const Recording& recording() const { return recording_; }
  const scenario::Scenario& scenario() const { return scenario_; }
  const language::Dialect& dialect() const { return boot_.image.dialect(); }

  /// Read on demand, as that takes longer than the boot did.
  const Scripts& scripts() const {
    if (!scripts_) scripts_.emplace(boot_, recording_, givenScript_);
    return *scripts_;
  }

 private:
  vm::Boot boot_;
  std::string givenScript_;
  scenario::Scenario scenario_;
  Recording recording_;
  mutable std::optional<Scripts> scripts_;
};

}  // namespace rc::analysis

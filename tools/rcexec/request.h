#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "linux/init_arguments.h"
#include "scenario/scenario.h"

namespace rc::tools {

/// What the command line asks of rcexec when it is not PID 1.
struct Request {
  enum class Mode { Simulate, Sandbox, Replay, Status };
  struct Files {
    std::string junit;
    std::string report;
    std::string perfetto;
    std::string graph;
  };

  /// Whether anything is to be made of the trace.
  bool needsAnalysis() const {
    return !scenario.sources.empty() || !questions.empty() ||
           !(files.junit + files.report + files.perfetto + files.graph).empty();
  }

  /// Whether something is to be run in place of the image's own first script.
  bool namesScript() const {
    return !program.empty() ||
           std::ranges::count(init.run.settings, "ro.boot.init_rc", &property::Setting::name) > 0;
  }

  Mode mode;
  std::string root;
  std::string data;
  std::string program;
  std::string replay;
  std::string baseline;
  os::InitArguments init;
  std::vector<std::string> assumptions;  ///< About `root`, to be put on record.
  std::string scenarioPath;
  scenario::Scenario scenario;

  std::vector<std::string> questions;
  Files files;
  bool json = false;
  bool showsLog = false;
  bool quiet = false;
};

/// Gives nothing after the parser has explained a mistake itself.
std::optional<Expected<Request>> readRequest(int argc, const char* const* argv);

}  // namespace rc::tools

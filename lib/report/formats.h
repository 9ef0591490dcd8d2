#pragma once

#include "analysis/run.h"
#include "analysis/verdicts.h"

/// A run, in the formats of other programs.
namespace rc::report {

/// One HTML page that needs nothing else.
std::string page(const analysis::Run& run, std::string_view title);

/// The JSON trace format that Perfetto's viewer opens.
std::string perfetto(const analysis::Recording& recording);

/// What triggers what and what restarts what, for Graphviz's dot.
std::string graphviz(const analysis::Run& run);

std::string junit(std::span<const analysis::Verdict> verdicts, std::string_view suite);

}  // namespace rc::report

#pragma once

#include "analysis/run.h"

namespace rc::analysis {

/// Whether a line of a scenario has held.
struct Verdict {
  bool held() const { return complaint.empty(); }

  scenario::Line line;
  std::string complaint;
  std::string evidence;  ///< Lines of the trace, and reasons.
};

/// One for each expectation. A fault that never struck gets a failed one, as a test would otherwise
/// pass without it, and so does a bad end that no line expects.
std::vector<Verdict> judge(const Run& run);

/// The failures in full, and a count.
std::string verdictsText(std::span<const Verdict> verdicts);

}  // namespace rc::analysis

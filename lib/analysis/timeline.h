#pragma once

#include "analysis/recording.h"

namespace rc::analysis {

/// A stretch of a run.
struct Span {
  std::string name;  ///< Safe to print.
  const Entry* begin;
  const Entry* end;  ///< Null if it lasted to the end of the run.
};

/// The runs of one service, each from its spawn to its exit.
struct Lane {
  std::string service;
  std::vector<Span> runs;
};

struct Timeline {
  static Timeline of(const Recording& recording);

  /// The actions of one event, or a burst of those that properties have triggered.
  std::vector<Span> stages;
  std::vector<Span> waits;
  std::vector<Lane> lanes;  ///< In the order of their first starts, `exec` commands included.
};

constexpr std::string_view kPropertyStage = "property triggers";

}  // namespace rc::analysis

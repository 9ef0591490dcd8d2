#pragma once

#include <string>
#include <vector>

#include "analysis/recording.h"

namespace rc::analysis {

/// A statement about a run, with those that account for it.
struct Reason {
  /// What is claimed, for programs. docs/simulation.md says what `name` and `value` are in each.
  enum class Claim {
    Happened,
    NotStarted,
    Undefined,
    Shadowed,
    Dropped,
    Disabled,
    NotRun,
    NotLoaded,
    NotRaised,
    WasFalse,
    NotSet,
    NoAuthor,
    Stuck,
    CutShort,
    Remark
  };

  Claim claim;
  std::string text;  ///< Safe to print.
  std::string at;
  std::string name;
  std::string value;
  const Entry* event = nullptr;
  std::vector<Reason> because;
};

/// An indented tree, a line for each reason.
std::string reasonText(const Reason& reason, size_t indent = 0);

std::string answerText(std::span<const Reason> reasons);

/// One line of JSON.
std::string answerJson(std::string_view question, std::span<const Reason> reasons);

}  // namespace rc::analysis

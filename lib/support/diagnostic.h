#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/source_file.h"

namespace rc {

enum class Severity {
  Note,     ///< Hygiene.
  Warning,  ///< It loads, but will not do what was meant.
  Error,    ///< Init or AOSP's build check refuses the line, or init loses text.
};

std::string_view nameOf(Severity severity);

/// Another place that explains a diagnostic, such as the first of two definitions.
struct Note {
  const SourceFile* file;
  SourceRange range;
  std::string message;
};

/// Text that would mend a fault if it stood in `range`.
struct Replacement {
  SourceRange range;
  std::string text;
};

struct Diagnostic {
  std::string_view rule;
  Severity severity = Severity::Error;
  const SourceFile* file = nullptr;
  SourceRange range;      ///< The fault.
  SourceRange statement;  ///< All of the statement that holds it.
  std::string message;    ///< Users' text within it has been through `quote`.
  std::vector<Note> notes;
  std::optional<Replacement> suggestion;
};

using Diagnostics = std::vector<Diagnostic>;

/// Orders by path and position, and drops repeats, so that output does not depend on load order.
void sortDiagnostics(Diagnostics& diagnostics);

size_t countOf(const Diagnostics& diagnostics, Severity severity);

}  // namespace rc

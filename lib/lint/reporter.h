#pragma once

#include "lint/index.h"
#include "lint/rule.h"

namespace rc::lint {

/// Takes the findings of one rule.
class Reporter {
 public:
  /// A finding that has just been made, and can still be added to.
  class Finding {
   public:
    explicit Finding(Diagnostic& diagnostic) : diagnostic_(diagnostic) {}

    Finding& as(Severity severity) {
      diagnostic_.severity = severity;
      return *this;
    }
    Finding& noteIf(bool isMinor) { return isMinor ? as(Severity::Note) : *this; }

    Finding& see(const Place& place, std::string message) {
      diagnostic_.notes.push_back({place.file, place.range, std::move(message)});
      return *this;
    }

    /// Text to stand in place of the fault, or of another range.
    Finding& suggest(std::string text) { return suggest(diagnostic_.range, std::move(text)); }
    Finding& suggest(SourceRange range, std::string text) {
      diagnostic_.suggestion = {range, std::move(text)};
      return *this;
    }

   private:
    Diagnostic& diagnostic_;
  };

  Reporter(const Rule& rule, Diagnostics& findings) : rule_(rule), findings_(findings) {}

  /// The message says what will happen on the device, and how to mend it.
  template <typename... Pieces>
  Finding operator()(const Place& place, const Pieces&... message) {
    return add(*place.file, place.statement->range(), place.range, cat(message...));
  }

  /// For a file that is no script. `word` lies in `line`, and that in the file's text.
  Finding inLine(const SourceFile& file, std::string_view line, std::string_view word,
                 std::string message);

 private:
  Finding add(const SourceFile& file, SourceRange statement, SourceRange range,
              std::string message);

  const Rule& rule_;
  Diagnostics& findings_;
};

}  // namespace rc::lint

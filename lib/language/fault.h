#pragma once

#include <string>
#include <string_view>

#include "language/rule_names.h"
#include "support/expected.h"

namespace rc::language {

/// Why init refuses a statement. It names a word and not a place, so that the same code serves the
/// checker, which has source ranges, and the interpreter, which does not.
struct Fault {
  std::string_view rule;
  size_t word;  ///< 0 is the keyword.
  std::string message;
  std::string suggestion;  ///< What the word probably should have been.
};

using Verdict = Expected<void, Fault>;

template <typename... Pieces>
tl::unexpected<Fault> fault(std::string_view rule, size_t word, const Pieces&... message) {
  return tl::unexpected<Fault>({rule, word, cat(message...), {}});
}

inline std::string describe(const Fault& fault) {
  if (fault.suggestion.empty()) return fault.message;
  return cat(fault.message, "; did you mean ", quote(fault.suggestion), '?');
}

}  // namespace rc::language

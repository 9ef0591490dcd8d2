#include "support/spelling.h"

#include <llvm/ADT/StringRef.h>

#include <algorithm>

namespace rc {

std::optional<std::string_view> closestSpelling(std::string_view word,
                                                std::span<const std::string_view> candidates) {
  const std::string typed = llvm::StringRef(word).lower();
  const size_t tolerated = std::clamp<size_t>(word.size() / 3, 1, 3);
  size_t fewest = tolerated + 1;
  std::optional<std::string_view> best;
  for (const std::string_view candidate : candidates) {
    if (std::max(word.size(), candidate.size()) - std::min(word.size(), candidate.size()) >
        tolerated) {
      continue;
    }
    const std::string known = llvm::StringRef(candidate).lower();
    size_t edits = llvm::StringRef(typed).edit_distance(known, true, 4);
    // Two swapped letters are one slip of the fingers.
    if (edits == 2 && std::ranges::is_permutation(typed, known)) edits = 1;
    if (edits < fewest) {
      fewest = edits;
      best = candidate;
    }
  }
  return best;
}

}  // namespace rc

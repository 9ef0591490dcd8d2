#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "support/string_map.h"

namespace rc::analysis {

/// Whether a word could be `text` once its ${} are expanded.
bool mayExpandTo(std::string_view word, std::string_view text);

/// Answers that for many words at once. Each is known by a number of the caller's.
class WordIndex {
 public:
  void add(std::string_view word, size_t number);

  /// The numbers of those that could be `text`, in no order.
  std::vector<size_t> find(std::string_view text) const;

 private:
  StringMap<std::vector<size_t>> plain_;
  /// By the text before and after the properties, of which `shapes_` has the lengths.
  StringMap<std::vector<size_t>> templates_;
  std::set<std::pair<size_t, size_t>> shapes_;
};

}  // namespace rc::analysis

#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

namespace rc {

struct StringHash {
  using is_transparent = void;
  size_t operator()(std::string_view text) const { return std::hash<std::string_view>()(text); }
};

/// A hash map that owns its keys, and finds them by view without a copy.
template <typename Value>
using StringMap = std::unordered_map<std::string, Value, StringHash, std::equal_to<>>;

}  // namespace rc

#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace rc {

/// The candidate that `word` is most likely a misspelling of, if any is close enough.
std::optional<std::string_view> closestSpelling(std::string_view word,
                                                std::span<const std::string_view> candidates);

}  // namespace rc

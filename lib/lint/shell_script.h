#pragma once

#include <string_view>

namespace rc::lint {

/// Whether a program of this name does its work and exits, as chmod does.
bool isShortLivedTool(std::string_view name);

/// Whether a shell script is sure to end by itself: it has no open loop, and runs nothing but
/// short-lived tools and its own functions. Any doubt makes the answer no.
bool surelyEnds(std::string_view script);

}  // namespace rc::lint

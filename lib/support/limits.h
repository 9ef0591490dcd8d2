#pragma once

#include <cstddef>
#include <string_view>

/// The limits that more than one folder enforces. docs/limits.md has them all.
namespace rc::limits {

/// What a script breaks by exceeding one. Users' configuration depends on the name.
constexpr std::string_view kRule = "size-limit";

/// Of a script, or any other file that is read as text.
constexpr size_t kLargestText = size_t{32} << 20;

/// As written and as expanded. The kernel passes no longer argument to a program.
constexpr size_t kLongestWord = size_t{128} << 10;

/// Of one image or tree.
constexpr size_t kMostScripts = 50'000;

}  // namespace rc::limits

#pragma once

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "support/expected.h"

namespace rc::test {

using Strings = std::vector<std::string>;

/// Ends the test as skipped, because this machine cannot run it.
[[noreturn]] void skip(const std::string& reason);

/// A path in the checkout, in the build folder, and in the build's bin/.
std::string sourcePath(const std::string& relative);
std::string buildPath(const std::string& relative);
inline std::string tool(const std::string& name) { return buildPath("bin/" + name); }

/// The value of something that must succeed for the test to go on.
template <typename T>
T must(Expected<T> result) {
  if (!result) FAIL(result.error().message);
  if constexpr (!std::is_void_v<T>) return std::move(*result);
}

/// The message of something that must fail.
template <typename T>
std::string errorOf(const Expected<T>& result) {
  REQUIRE_FALSE(result.has_value());
  return result.error().message;
}

}  // namespace rc::test

/// Checks that `text` holds `piece`, and shows all of it if not.
#define CHECK_CONTAINS(text, piece)                                                        \
  do {                                                                                     \
    const std::string rcText(text);                                                        \
    CHECK_MESSAGE(rc::contains(rcText, piece), rc::cat("no '", piece, "' in:\n", rcText)); \
  } while (false)

template <typename T>
struct doctest::StringMaker<std::vector<T>> {
  static String convert(const std::vector<T>& items) {
    String text = "[";
    for (const T& item : items) text += toString(item) + String(", ");
    return text + String("]");
  }
};

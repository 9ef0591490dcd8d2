#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "framework/words.h"
#include "support/expected.h"

// Zygote's wire format. A request is the number of its arguments and then each of them, one a line.
// Answers are made of Java's big-endian ints and one-byte booleans.

namespace rc::framework {

constexpr size_t kMostArguments = 1024;
constexpr size_t kLargestRequest = size_t{64} << 10;

Expected<std::string> encodeRequest(const Words& arguments);

/// Removes the first request from `bytes`, or returns nothing if it is not all there yet. After an
/// error there is no telling where the next request starts.
Expected<std::optional<Words>> takeRequest(std::string& bytes);

std::string encodeInt(int32_t value);
int32_t decodeInt(std::string_view fourBytes);

/// A length, then the text.
std::string encodeText(std::string_view text);

/// The pid, or -1, then whether a wrapper was used. None ever is.
std::string encodeSpawnResult(int32_t pid);

}  // namespace rc::framework

#pragma once

#include "support/expected.h"
#include "support/json.h"

namespace rc {

/// LLVM's parser, but for text that is nested so deep that it would overflow the stack.
Expected<llvm::json::Value> parseJson(std::string_view text);

/// Where the string ends whose opening quote is at `at`.
size_t endOfJsonString(std::string_view text, size_t at);

}  // namespace rc

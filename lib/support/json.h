#pragma once

#include <llvm/Support/JSON.h>

#include <string_view>

namespace rc {

/// Any bytes as a JSON string. JSON is Unicode, so a byte that is not UTF-8 becomes U+FFFD.
inline llvm::json::Value jsonText(std::string_view bytes) {
  if (llvm::json::isUTF8(bytes)) return llvm::StringRef(bytes).str();
  return llvm::json::fixUTF8(bytes);
}

/// What a getter of llvm::json found, or else zero, false or no text. Up to LLVM 15 they return an
/// optional of LLVM's own, whose value_or has another name.
template <typename Optional>
typename Optional::value_type orEmpty(const Optional& found) {
  return found ? *found : typename Optional::value_type();
}

}  // namespace rc

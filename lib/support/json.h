#pragma once

#include <llvm/Support/JSON.h>

#include <string_view>

namespace rc {

/// Any bytes as a JSON string. JSON is Unicode, so a byte that is not UTF-8 becomes U+FFFD.
inline llvm::json::Value jsonText(std::string_view bytes) {
  if (llvm::json::isUTF8(bytes)) return llvm::StringRef(bytes).str();
  return llvm::json::fixUTF8(bytes);
}

}  // namespace rc

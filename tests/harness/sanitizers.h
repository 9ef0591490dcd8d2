#pragma once

#include "harness/test.h"

namespace rc::test {

/// Whether the tests and the programs that they run are built with ASan and UBSan.
#if defined(__SANITIZE_ADDRESS__)
constexpr bool kSanitized = true;
#elif defined(__has_feature)
constexpr bool kSanitized = __has_feature(address_sanitizer);
#else
constexpr bool kSanitized = false;
#endif

/// ASan reserves terabytes of address space, holds freed memory back, and cannot link statically.
inline void skipIfSanitized(const std::string& reason) {
  if (kSanitized) skip("under the sanitizers, " + reason);
}

}  // namespace rc::test

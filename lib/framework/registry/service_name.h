#pragma once

#include <algorithm>
#include <cctype>
#include <string_view>

#include "support/expected.h"

namespace rc::framework {

/// The rule of Android's servicemanager.
inline Expected<void> checkServiceName(std::string_view name) {
  const auto allowed = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || contains("_-./", {&c, 1});
  };
  if (!name.empty() && name.size() <= 127 && std::ranges::all_of(name, allowed)) return {};
  return fail(quote(name), " is not a service name: it takes 1 to 127 letters, digits and _-./");
}

}  // namespace rc::framework

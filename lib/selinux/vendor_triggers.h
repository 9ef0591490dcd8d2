#pragma once

#include "property/contexts.h"

namespace rc::selinux {

/// Keeps the vendor's scripts from depending on the system's private properties.
class VendorTriggers {
 public:
  explicit VendorTriggers(const property::Contexts& contexts) : contexts_(contexts) {}

  /// Whether the loaded policy lets a property trigger the vendor's actions.
  Expected<void> check(std::string_view property) const;

 private:
  const property::Contexts& contexts_;
};

}  // namespace rc::selinux

#pragma once

#include <cstdint>
#include <string>

#include "support/expected.h"

namespace rc::storage {

/// The path, such as /dev/block/dm-3, of the device that has this name.
Expected<std::string> findMapping(std::string_view name);

/// One of the kernel's targets, over a whole device.
struct Mapping {
  std::string_view target;
  uint64_t sectors;
  std::string parameters;
};

/// Returns the new device's path, where ueventd is about to make its node.
Expected<std::string> createMapping(std::string_view name, const Mapping& mapping);
Expected<void> removeMapping(std::string_view name);

}  // namespace rc::storage

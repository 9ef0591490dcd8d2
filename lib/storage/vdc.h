#pragma once

#include "storage/formatting.h"

/// The requests by which mount_all hands a partition with metadata encryption to vold.
namespace rc::storage {

constexpr const char* kVdc = "/system/bin/vdc";

/// For one that is encrypted already.
Command mountThroughVold(const Entry& entry, const Level& level);

enum class Contents { Keep, Discard };

/// For one that is not. Vold encrypts what is kept where it lies, and then mounts it.
Command encryptThroughVold(const Entry& entry, Contents contents, const Level& level);

}  // namespace rc::storage

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/expected.h"

namespace rc::selinux {

/// Where an image's policy comes from: one binary file, or else the parts to compile.
struct PolicySource {
  std::string binary;
  std::vector<std::string> parts;
};

/// Nothing if the image has no policy. `root` goes before every path.
Expected<std::optional<PolicySource>> findPolicy(const std::string& root = "");

/// Mounts selinuxfs, and says whether the kernel has it.
bool mountFileSystem();

/// Gives the policy to the kernel, first waiting for the image's secilc if it is in parts.
Expected<void> loadPolicy(const PolicySource& source);

}  // namespace rc::selinux

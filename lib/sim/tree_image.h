#pragma once

#include <optional>

#include "sim/temporary_folder.h"

namespace rc::sim {

struct TreeImage {
  int api;
  std::string assumption;  ///< What stands in for the platform, for the user.
};

/// Fills `into` with what a device tree installs for init, over a stand-in for the platform.
Expected<TreeImage> layOutTree(const std::string& folder, std::optional<int> api,
                               const TemporaryFolder& into);

}  // namespace rc::sim

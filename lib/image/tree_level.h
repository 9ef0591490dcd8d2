#pragma once

#include <string>

#include "image/build_rules.h"
#include "language/dialect.h"

namespace rc::image {

/// The API levels that some scripts may be meant for.
struct Levels {
  static Levels exactly(int api, std::string why) { return {api, api, std::move(why)}; }

  int least = language::kNewestApi;
  int most = language::kNewestApi;
  std::string why;  ///< The evidence, for a user.
};

/// The level that a branch such as lineage-21 or android-14.0 is for.
std::optional<int> levelOfBranch(std::string_view branch);

/// The level with which the device was launched, if its makefiles give one.
std::optional<int> shippingLevel(const BuildRules& rules);

/// A tree seldom states its level, but mostly shows the oldest that it can be built for.
Levels inferLevels(const std::string& folder, const TreeFiles& files, const BuildRules& rules,
                   const Inventory& inventory);

}  // namespace rc::image

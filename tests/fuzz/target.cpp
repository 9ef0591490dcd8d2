#include "fuzz/target.h"

namespace rc::fuzz {

std::vector<Target> allTargets() {
  std::vector<Target> all;
  for (const auto group : {scriptTargets(), lintTargets(), protocolTargets(), deviceTargets()})
    all.insert(all.end(), group.begin(), group.end());
  return all;
}

}  // namespace rc::fuzz

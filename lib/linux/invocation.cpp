#include "linux/invocation.h"

#include <unistd.h>

#include <algorithm>

#include "linux/first_stage.h"
#include "support/spelling.h"

namespace rc::os {
namespace {

bool resemblesToolFlag(std::string_view word) {
  constexpr std::string_view kToolFlags[] = {"simulate", "sandbox", "status", "help",
                                             "version",  "root",    "data",   "replay",
                                             "scenario", "why",     "report", "compare"};
  const size_t dashes = std::min(word.find_first_not_of('-'), word.size());
  const std::string_view name = word.substr(dashes, word.find('=') - dashes);
  return dashes > 0 && name != "in-sandbox" && (name == "h" || closestSpelling(name, kToolFlags));
}

}  // namespace

bool isInvokedAsInit(std::span<const std::string> arguments) {
  if (::getpid() != 1) return false;
  return std::ranges::none_of(arguments, resemblesToolFlag) ||
         discoverHabitat() == Habitat::Machine;
}

}  // namespace rc::os

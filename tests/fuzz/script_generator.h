#pragma once

#include <functional>
#include <vector>

#include "support/expected.h"

namespace rc::test {

/// Random scripts for one API level. They use every keyword, mostly in the right way, and so few
/// names that they start each other's services and fire each other's triggers. They import
/// /etc/a.rc, /etc/b.rc and /etc/${ro.hardware}.rc.
struct Sample {
  int api;
  std::vector<std::string> scripts;
};

/// Says whether `law` holds for each of many samples, and prints the smallest one that breaks it.
/// They are the same on each run, unless rapidcheck's RC_PARAMS asks for others.
bool holdsForAll(size_t scriptsInSample, const std::function<Expected<void>(const Sample&)>& law);

/// The script without the characters that cannot be seen.
std::string asItLooks(std::string script);
/// The script with ${name} for each $name.
std::string withBraces(std::string script);

}  // namespace rc::test

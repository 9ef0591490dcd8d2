// libFuzzer's entry points, for the target that FUZZ_TARGET names. scripts/fuzz runs this.

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "fuzz/target.h"

namespace {

rc::fuzz::Target chooseTarget() {
  const std::vector<rc::fuzz::Target> all = rc::fuzz::allTargets();
  const char* name = std::getenv("FUZZ_TARGET");
  const auto found = std::ranges::find(all, name ? name : "", &rc::fuzz::Target::name);
  if (found != all.end()) return *found;
  std::fputs("FUZZ_TARGET must be the name of a folder of testdata/fuzz\n", stderr);
  std::exit(2);
}

const rc::fuzz::Target& chosenTarget() {
  static const rc::fuzz::Target kChosen = chooseTarget();
  return kChosen;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  chosenTarget();
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  const auto verdict = chosenTarget().run({data, size});
  if (verdict) return 0;
  std::fprintf(stderr, "ERROR: %s\n", verdict.error().message.c_str());
  std::abort();
}
// NOLINTEND(readability-identifier-naming)

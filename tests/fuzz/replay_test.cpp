#include <algorithm>

#include "fuzz/target.h"
#include "harness/test.h"
#include "support/files.h"

namespace rc::test {

TEST_CASE("each target keeps its promises on its seeds and on what once broke it") {
  const std::vector<fuzz::Target> targets = fuzz::allTargets();
  CHECK(must(listDirectory(sourcePath("testdata/fuzz"))).size() == targets.size());
  for (const fuzz::Target& target : targets) {
    const std::string folder = sourcePath(cat("testdata/fuzz/", target.name));
    for (const DirectoryEntry& entry : must(listDirectory(folder))) {
      const std::string path = cat(folder, '/', entry.name);
      CAPTURE(path);
      const auto verdict = target.run(must(readFile(path)));
      CHECK_MESSAGE(verdict.has_value(), (verdict ? "" : verdict.error().message));
    }
  }
}

}  // namespace rc::test

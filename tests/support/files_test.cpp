#include "support/files.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>

#include "harness/process.h"
#include "harness/scratch.h"
#include "harness/test.h"

namespace rc::test {

TEST_CASE("inputs that block or never end are refused") {
  const Scratch scratch;
  REQUIRE(::mkfifo(scratch.path("pipe").c_str(), 0600) == 0);
  CHECK_CONTAINS(errorOf(readFile(scratch.path("pipe"))), "not a regular file");
  CHECK_CONTAINS(errorOf(readAll(must(openFile("/dev/zero", O_RDONLY)).get(), 4096)), "limit");
}

TEST_CASE("a replacement that fails leaves the old file and nothing else") {
  const Scratch scratch;
  const std::string path = scratch.write("file", "old");
  Process writer([&] {
    const rlimit tiny{2, 2};
    std::signal(SIGXFSZ, SIG_IGN);
    ::setrlimit(RLIMIT_FSIZE, &tiny);
    return replaceFile(path, "longer than allowed") ? 0 : 1;
  });
  CHECK(writer.wait().status == 1);
  CHECK(scratch.read("file") == "old");
  CHECK(must(listDirectory(scratch.path())).size() == 1);
}

}  // namespace rc::test

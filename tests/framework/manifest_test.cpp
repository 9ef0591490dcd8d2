#include "framework/server/manifest.h"

#include "framework/server/packages.h"
#include "harness/scratch.h"
#include "harness/test.h"

namespace rc::test {
namespace {

using namespace framework;
using namespace std::string_literals;

TEST_CASE("the service manifest gives stages and libraries and conditions") {
  const Scratch scratch;
  const auto entries = must(readServiceManifest(
      scratch.write("m",
                    "# A comment\n\nbootstrap power  # Another\r\n"
                    "other a /lib#a.so unless core-only if x.y=1=2 if z unless factory-test")));
  REQUIRE(entries.size() == 2);
  CHECK(entries[0].stage == Stage::Bootstrap);
  CHECK(entries[0].library.empty());
  CHECK(entries[1].library == "/lib#a.so");
  const auto& conditions = entries[1].conditions;
  REQUIRE(conditions.size() == 4);
  CHECK(conditions[0].test == Condition::Test::CoreOnly);
  CHECK_FALSE(conditions[0].wanted);
  CHECK(conditions[1].test == Condition::Test::Equals);
  CHECK(conditions[1].wanted);
  CHECK(conditions[1].property == "x.y");
  CHECK(conditions[1].value == "1=2");
  CHECK(conditions[2].test == Condition::Test::IsTrue);
  CHECK(conditions[3].test == Condition::Test::FactoryTest);
}

TEST_CASE("an error in the service manifest names its line") {
  const Scratch scratch;
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"late a", "'late' is not a stage"},
      {"core", "the service has no name"},
      {"core a:b", "'a:b' is not a service name"},
      {"core power", "'power' is listed twice"},
      {"core a a.so b.so", "expected 'if' or 'unless', not 'b.so'"},
      {"core a a.so unless", "'unless' needs a condition"},
      {"core a if =1", "'' is not the name of a property"},
      {"core a a\0.so"s, "the line holds a NUL byte"},
  };
  for (const auto& each : cases) {
    const std::string path = scratch.write("m", "bootstrap power\n\n" + each.first);
    CHECK_CONTAINS(errorOf(readServiceManifest(path)), cat(path, ":3: ", each.second));
  }
}

TEST_CASE("apps are read in order and given uids that no other asked for") {
  const Scratch scratch;
  scratch.write("one/B/manifest.conf", "package b\nentry b.so\nhome\ngroups 1,2\nabi x86\n");
  scratch.write("one/A/manifest.conf", "package a\nentry a.so\npersistent\ncore\n");
  scratch.write("one/Java/Java.apk", "");
  scratch.write("one/stray.apk", "");
  scratch.write("two/C/manifest.conf", "package c\nentry c.so\nuid 10001\n");
  const auto scan = scanPackages({scratch.path("one"), scratch.path("none"), scratch.path("two")});
  CHECK(scan.problems == Strings{});
  REQUIRE(scan.packages.size() == 3);
  const Package& a = scan.packages[0];
  CHECK((a.name == "a" && a.uid == 10000 && a.persistent && a.core && !a.home));
  const Package& b = scan.packages[1];
  CHECK((b.entry == "b.so" && b.uid == 10002 && b.home && b.abi == "x86"));
  CHECK(b.groups == std::vector<gid_t>{1, 2});
  CHECK(scan.packages[2].uid == 10001);
}

TEST_CASE("an app with a bad manifest is left out and the rest are kept") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"package b", ": it has no 'entry' line"},
      {"package b\npackage c", ":2: 'package' is given twice"},
      {"package b c", ":1: 'package' takes one value"},
      {"home yes", ":1: 'home' takes no value"},
      {"uid -1", ":1: '-1' is not an id"},
      {"icon x", ":1: 'icon' is not one of"},
      {"package a\nentry b.so", ": 'a' is installed already"},
  };
  for (const auto& each : cases) {
    const Scratch scratch;
    scratch.write("A/manifest.conf", "package a\nentry a.so\n");
    const std::string path = scratch.write("B/manifest.conf", each.first);
    const auto scan = scanPackages({scratch.path()});
    CHECK(scan.packages.size() == 1);
    CHECK_CONTAINS(join(scan.problems, "\n"), path + each.second);
  }
}

}  // namespace
}  // namespace rc::test

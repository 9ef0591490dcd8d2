#include "language/expansion.h"

#include "harness/test.h"

namespace rc::test {
namespace {

using namespace language;

/// The result, or the rule that it broke.
std::string expanded(std::string_view word, Dialect dialect = {}) {
  property::Store properties;
  properties.assign("a", "1");
  properties.assign("again", "${a}");
  properties.assign("empty", "");
  const auto result = expand(word, dialect, properties);
  return result ? *result : cat('[', result.error().rule, ']');
}

}  // namespace

TEST_CASE("properties are replaced once") {
  CHECK(expanded("x${a}y${again}") == "x1y${a}");
  CHECK(expanded("${empty:-d}${a:-d}") == "d1");
  CHECK(expanded("$$a$") == "$a");
  CHECK(expanded("${empty}") == "[unset-property-expansion]");
  CHECK(expanded("${unset:-}") == "[unset-property-expansion]");
  CHECK(expanded("${a") == "[malformed-expansion]");
  CHECK(expanded("${:-d}") == "[malformed-expansion]");
}

TEST_CASE("expansion follows the system's and the vendor's level") {
  CHECK(expanded("x$a") == "[unbraced-property]");
  CHECK(expanded("x$a", {.api = 33, .vendorApi = 29}) == "x1");
  CHECK(expanded("${unset:-d}", {24}) == "[unset-property-expansion]");
  CHECK(isExpanded(Op::Mkdir, 1, "${a}", 2, {24}));
  CHECK(!isExpanded(Op::Mkdir, 1, "${a}", 2, {23}));
  CHECK(isExpanded(Op::Write, 2, "${a}", 3, {23}));
  CHECK(!isExpanded(Op::Setenv, 2, "${a}", 3, {}));
}

}  // namespace rc::test

#include "support/text.h"

#include "harness/test.h"

namespace rc::test {

TEST_CASE("printable escapes what a terminal would act on") {
  CHECK(printable("a\x1b[2J\n\xff") == "a\\x1B[2J\\n\\xFF");
  CHECK(printable("caf\xc3\xa9") == "caf\xc3\xa9");
  CHECK(printable("\xef\xbb\xbfon") == "<U+FEFF>on");
}

TEST_CASE("integers are decimal or hex and never octal") {
  CHECK(parseInt("010") == 10);
  CHECK(parseInt("0x1f") == 31);
  CHECK(parseInt(" -20", -20, 19) == -20);
  for (const char* bad : {"", "-", "1 ", "1k", "--1", "-0x1", "2147483648"}) CHECK(!parseInt(bad));
  CHECK(parseUnsigned("18446744073709551615") == UINT64_MAX);
  CHECK(!parseUnsigned("-1"));
  CHECK(parseInt("-9223372036854775808", INT64_MIN) == INT64_MIN);
}

TEST_CASE("split keeps empty pieces and fields drops them") {
  CHECK(join(split(",a,,b", ','), "|") == "|a||b");
  CHECK(join(fields(" a \t b\r\n"), "|") == "a|b");
  CHECK(trim(" \t").empty());
}

TEST_CASE("lower case leaves all but ASCII letters as they are") {
  CHECK(lowerCase("RLIMIT_Nice 9\xC3\x84") == "rlimit_nice 9\xC3\x84");
}

TEST_CASE("modes print with a leading zero") {
  CHECK(octal(0) == "0000");
  CHECK(octal(0755) == "0755");
  CHECK(octal(01777) == "01777");
}

}  // namespace rc::test

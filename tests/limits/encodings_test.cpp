// Files as people save them. What only we read gives the clean file's result. What init reads is
// read as init reads it, with a message if that is not as it looks.

#include "capped.h"

namespace rc::test {
namespace {

std::string withLineEnds(std::string_view text, std::string_view end) {
  return join(split(text, '\n'), end);
}

/// Of ASCII text, after a byte-order mark if `marked`.
std::string widened(std::string_view text, size_t width, bool bigEndian, bool marked) {
  std::string bytes;
  const auto add = [&](uint32_t unit) {
    for (size_t i = 0; i < width; ++i)
      bytes += static_cast<char>(unit >> 8 * (bigEndian ? width - 1 - i : i));
  };
  if (marked) add(0xFEFF);
  for (const char c : text) add(c);
  return bytes;
}

struct Variant {
  std::string name;
  std::string bytes;
  std::string cause;  ///< Why init misreads it. Empty if it does not.
};

std::vector<Variant> variantsOf(const std::string& text) {
  std::vector<Variant> variants = {
      {"CR LF", withLineEnds(text, "\r\n")},
      {"trailing spaces", withLineEnds(text, " \t\n")},
      {"no last line end", std::string(trim(text))},
      {"a mark", "\xEF\xBB\xBF" + text, "byte-order mark"},
      {"CR", withLineEnds(text, "\r"), "CR alone"},
      {"Notepad's", widened(withLineEnds(text, "\r\n"), 2, false, true), "is UTF-16"}};
  for (const size_t width : {2, 4}) {
    for (const int form : {0, 1, 2, 3}) {
      variants.push_back({cat("width ", width, ", form ", form),
                          widened(text, width, form % 2 == 1, form >= 2),
                          cat("is UTF-", 8 * width)});
    }
  }
  return variants;
}

struct Encodings : Capped {
  /// Checks that `words` has the same outcome with every variant of the file `name`.
  Finished checkAllAlike(const std::string& name, const std::string& text,
                         const Strings& words) const {
    write(name, text);
    Finished clean = run(words);
    for (const Variant& variant : variantsOf(text)) {
      INFO(variant.name);
      write(name, variant.bytes);
      const Finished done = run(words);
      CHECK(done.status == clean.status);
      CHECK(done.out + done.err == clean.out + clean.err);
    }
    return clean;
  }

  bool sets(std::string_view setting) const {
    const Strings words = {"rcexec", "--simulate", "--root", "image", "--until", cat(setting)};
    return run(words).status == 0;
  }
};

TEST_CASE_FIXTURE(Encodings, "a configuration is read however it was saved") {
  write("a.rc", "on init\n    chmod g+w /a\n    softdog\n");
  const Finished clean = checkAllAlike(
      ".rclint.yaml", "rules:\n  bad-mode: error\nkeywords:\n  - softdog\n", {"rclint", "a.rc"});
  CHECK_CONTAINS(clean.out, "a.rc:2:11: error");
  CHECK_FALSE(contains(clean.out, "softdog"));

  write(".rclint.yaml", "api: 34\nusers: [ren\xE9]\n");
  expect({"rclint", "a.rc"}, 2, ".rclint.yaml:2: this line is not UTF-8");
  write(".rclint.yaml", widened("api: 34\n", 2, false, true) + "x");
  expect({"rclint", "a.rc"}, 2, "it starts as UTF-16, and goes on as something else");
}

TEST_CASE_FIXTURE(Encodings, "a baseline is read however it or its script was saved") {
  const std::string script = "on init\n    chmod g+w /a\n    chmod g+w /b\n";
  write("a.rc", script);
  REQUIRE(run({"rclint", "--write-baseline", "baseline", "a.rc"}).status == 0);
  const Strings words = {"rclint", "--baseline", "baseline", "a.rc"};
  CHECK(checkAllAlike("baseline", read("baseline"), words).status == 0);
  write("a.rc", withLineEnds(script, " \r\n"));
  CHECK(run(words).status == 0);
}

TEST_CASE_FIXTURE(Encodings, "a scenario is read however it was saved") {
  write("a.rc", "on property:a=1\n    setprop b \"caf\u00E9 \U0001F600\"\n");
  const Strings words = {"rcexec", "--simulate", "--scenario", "a.scenario", "a.rc"};
  CHECK_CONTAINS(
      checkAllAlike("a.scenario", "prop a 1\n# So b is set.\nexpect event property b\n", words).out,
      "1 of 1 checks passed");

  write("a.scenario", widened("prop a 1\nexpect property b \"caf", 2, false, true) +
                          std::string("\xE9\0 \0\x3D\xD8\0\xDE\"\0", 10));
  expect(words, 0, "1 of 1 checks passed");
  write("a.scenario", "# caf\xE9\nprop a 1\nexpect property b caf\xE9\n");
  expect(words, 2, "a.scenario:3: the value is not UTF-8");
  write("a.scenario", "expect\u00A0no-reboot\n");
  expect(words, 2, "a no-break space");
}

TEST_CASE_FIXTURE(Encodings, "a script is read as init reads it and a misreading is named") {
  for (const auto& variant : variantsOf("on init\n    setprop a 1\n    setprop b 2\n")) {
    INFO(variant.name);
    write(kFirstScript, variant.bytes);
    const bool isSound = variant.cause.empty();
    for (const Strings& words : eachToolOnImage())
      expect(words, isSound || words.front() == "rcexec" ? 0 : 1, variant.cause);
    CHECK(sets("b=2") == isSound);
  }
}

TEST_CASE_FIXTURE(Encodings, "a .prop file is read as init reads it and a misreading is named") {
  write(kFirstScript, "on init\n    setprop b 2\n");
  write("tree/init.phone.rc", "on init\n    setprop vendor.b 2\n");
  for (const auto& variant : variantsOf("vendor.a=1\nvendor.c=3\n")) {
    INFO(variant.name);
    write("image/vendor/build.prop", variant.bytes);
    write("tree/vendor.prop", variant.bytes);
    const bool isSound = variant.cause.empty();
    for (const Strings& words : eachToolOnImage())
      expect(words, isSound || words.front() != "rclint" ? 0 : 1, variant.cause);
    expect({"rclint", "tree"}, isSound ? 0 : 1, variant.cause);
    CHECK(sets("vendor.a=1") == isSound);
  }
}

TEST_CASE_FIXTURE(Encodings, "a code page or a mark matters only where it spoils a setting") {
  write(kFirstScript, "# caf\xE9\non init\n    setprop b 2\n");
  write("image/vendor/build.prop", "\xEF\xBB\xBF# a=1\n# caf\xE9=1\nvendor.a=1\n");
  write("image/vendor/etc/other.prop", widened("a=1\n", 2, false, true));
  for (const Strings& words : eachToolOnImage()) {
    const Finished done = run(words);
    CHECK(done.status == 0);
    CHECK_FALSE(contains(done.out + done.err, ".prop:"));
  }

  write("image/vendor/build.prop", "vendor.c=3\nvendor.a=caf\xE9\n");
  for (const Strings& words : eachToolOnImage()) {
    expect(words, words.front() == "rclint" ? 1 : 0, "build.prop:2");
    expect(words, words.front() == "rclint" ? 1 : 0, "is not UTF-8");
  }
  CHECK(sets("vendor.c=3"));
}

}  // namespace
}  // namespace rc::test

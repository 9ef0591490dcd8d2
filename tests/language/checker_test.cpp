#include "harness/test.h"
#include "language/checked_script.h"
#include "language/reference.h"
#include "support/diagnostic_text.h"
#include "support/files.h"

namespace rc::test {
namespace {

using namespace language;
using namespace std::string_literals;

struct Checked {
  explicit Checked(const std::string& text, int api = kNewestApi)
      : environment(Dialect{api}),
        file("test.rc", text),
        syntax(syntax::parse(file, environment.dialect.lexicon())),
        script(check(syntax, environment, diagnostics)) {}

  /// "line rule" for each diagnostic.
  Strings found() const {
    Strings all;
    for (const Diagnostic& each : diagnostics)
      all.push_back(cat(file.position(each.range.begin).line, ' ', each.rule));
    return all;
  }
  std::string text() const { return renderText(diagnostics, Colour::Off); }

  Environment environment;
  SourceFile file;
  syntax::Script syntax;
  Diagnostics diagnostics;
  CheckedScript script;
};

Strings found(const std::string& text, int api = kNewestApi) { return Checked(text, api).found(); }

}  // namespace

TEST_CASE("every bad line is reported and the good ones are kept") {
  const Checked checked(
      "start early\n"
      "on boot\n  strat a\n  oneshot\n  write /a\n  start a\n"
      "service a /bin/a\n  start b\n  priority 99\n  onrestart write /a\n  disabled\n"
      "import /a.rc\n  start late\n");
  CHECK(checked.found() == Strings{"1 wrong-section", "3 unknown-keyword", "4 wrong-section",
                                   "5 wrong-argument-count", "8 wrong-section",
                                   "9 invalid-argument", "10 wrong-argument-count",
                                   "13 wrong-section"});
  CHECK(checked.script.actions[0].commands.size() == 1);
  CHECK(checked.script.services[0].options.back().op == Op::Disabled);
  CHECK(checked.script.imports.size() == 1);
}

TEST_CASE("a refused header takes its section with it in silence") {
  const Checked checked(
      "on a b\n  nonsense\nservice lonely\n  nonsense\nimport\n  nonsense\nimport ${a\n");
  CHECK(checked.found() == Strings{"1 malformed-trigger", "3 wrong-argument-count",
                                   "5 wrong-argument-count", "7 malformed-expansion"});
  CHECK(checked.script.actions.empty());
}

TEST_CASE("a diagnostic reads like clang's") {
  CHECK(Checked("on boot\n\tsetprpo a b\n").text() ==
        "test.rc:2:2: error: 'setprpo' is not a command, so init drops this line; did you mean "
        "'setprop'? [unknown-keyword]\n"
        "    2 |     setprpo a b\n"
        "      |     ^~~~~~~\n"
        "      |     setprop\n");
  const Checked hostile("on boot\n  \x1b[2J\n");
  CHECK(!contains(hostile.text(), "\x1b"));
  CHECK_CONTAINS(renderText(hostile.diagnostics, Colour::On), "\x1b[1;31merror");
}

TEST_CASE("keywords and their arities follow the level") {
  CHECK(found("on a\n update_linker_config\n", 35).empty());
  CHECK(found("on a\n update_linker_config\n", 36) == Strings{"2 keyword-not-in-api"});
  CHECK(found("service a b\n shared_kallsyms\n", 35) == Strings{"2 keyword-not-in-api"});
  CHECK(found("service a b\n shared_kallsyms\n", 36).empty());
  CHECK(found("on a\n wait /a\n device /a 0 0 0\n", 8) == Strings{"2 keyword-not-in-api"});
  CHECK(found("on a\n write /a b c\n", 23).empty());
  CHECK(found("on a\n write /a b c\n", 24) == Strings{"2 wrong-argument-count"});
  CHECK(found("service a b\n socket s stream+listen 0\n", 32) == Strings{"2 invalid-argument"});
  CHECK(found("service a b\n user mmd\n", 34) == Strings{"2 unknown-user-or-group"});
}

TEST_CASE("headers follow the level") {
  CHECK(found("on a.b\n", 29).empty());
  CHECK(found("on a.b\n", 30) == Strings{"1 malformed-trigger"});
  CHECK(found("on a && property:b=1\n", 22) == Strings{"1 malformed-trigger"});
  CHECK(Checked("on a && b\n start c\n", 23).script.actions.size() == 2);
  CHECK(found("service vendor.a b\nservice seventeen_letters b\n", 25) ==
        Strings{"1 invalid-service-name", "2 invalid-service-name"});
  CHECK(found("service vendor.a b\nservice seventeen_letters b\n", 26).empty());
}

TEST_CASE("options are judged against those before them") {
  CHECK(found("service a b\n console\n stdio_to_kmsg\n socket s dgram 0\n socket s stream 0\n "
              "keycodes 1 1\n") ==
        Strings{"3 conflicting-option", "5 conflicting-option", "6 conflicting-option"});
}

TEST_CASE("a group list is kept up to its first unknown name") {
  const Checked checked("service a b\n group system inet nosuch log\n");
  CHECK(checked.found() == Strings{"2 unknown-user-or-group"});
  CHECK(checked.script.services[0].options[0].operands.size() == 2);
}

TEST_CASE("a command with wrong operands is kept to fail when it runs") {
  const Checked checked("on a\n chown nosuch /a\n chown system /a\n");
  CHECK(checked.found().empty());
  CHECK(checked.script.actions[0].commands[0].deferred);
  CHECK(!checked.script.actions[0].commands[1].deferred);
}

TEST_CASE("text that init misreads is named as the cause") {
  const auto first = [](const std::string& text) {
    return Checked(text).diagnostics.at(0).message;
  };
  CHECK(found("\xEF\xBB\xBFon a\n") == Strings{"1 byte-order-mark"});
  CHECK_CONTAINS(first("\xFF\xFEo\0n\0 \0a\0"s), "UTF-16");
  CHECK_CONTAINS(first("\0o\0n\0 \0a"s), "UTF-16");
  CHECK_CONTAINS(first("on a\n write\u00A0/a 1\n"), "no-break space");
  CHECK_CONTAINS(first("on a\n write /a\xA0"
                       "1\n"),
                 "no-break space");
  CHECK_CONTAINS(first("on a\n write /a\u30001\n"), "ideographic space");
  CHECK_CONTAINS(first("on a\n write /a \u201Cb c\u201D\n"), "curly quote");
  CHECK_CONTAINS(first("on a\n //note\n"), "// does not start a comment");
  CHECK_CONTAINS(first("on a\n start b // note\n"), "// does not start a comment");
  CHECK(found("# note\ron a\r start b\r") == Strings{"1 line-endings"});
  CHECK(found("on a\n write /a \"b\n start c\n") == Strings{"2 unterminated-quote"});
}

TEST_CASE("a line that loads despite such text draws a warning") {
  const Checked checked(
      "on a\n setprop a \u201Cb\u201D\n write //a \"\u201Cb\u00A0\u201D\"\nservice s /s\n class "
      "main // note\n");
  CHECK(checked.found() == Strings{"2 misread-text", "5 misread-text"});
  CHECK(countOf(checked.diagnostics, Severity::Warning) == 2);
}

TEST_CASE("harmless ways of saving a file change nothing") {
  for (const char* text :
       {"on a\r\n  start b\r\n", "# caf\xE9\xA0\non a\n  start b\n", "on a\n  start b"}) {
    const Checked checked(text);
    CHECK(checked.found().empty());
    CHECK(checked.script.actions.at(0).commands[0].words().back().text == "b");
  }
}

TEST_CASE("the manual lists the keywords that the table has") {
  CHECK_MESSAGE(
      must(readFile(sourcePath("docs/language.md"))).ends_with(keywordReference()),
      "replace the tables at the end of docs/language.md with the output of rcc --emit=keywords");
}

TEST_CASE("the compatibility page has a row for every keyword") {
  const std::string page = must(readFile(sourcePath("docs/compatibility.md")));
  for (const Keyword& keyword : allKeywords()) {
    CHECK_MESSAGE(contains(page, cat("\n| `", keyword.name, "` | ")), std::string(keyword.name));
  }
}

TEST_CASE("misread text is blamed only for what it causes") {
  CHECK_CONTAINS(Checked("on a\n wrte /a //b\n").diagnostics.at(0).message, "did you mean 'write'");
  CHECK_CONTAINS(
      Checked("service a b\n socket a\u00A0b stream 0 nosuch\n").diagnostics.at(0).message,
      "no user is named");
}

TEST_CASE("a lone CR is a line end only before a statement") {
  CHECK(found("service a\r/bin/a\r \n\roneshot\n").empty());
  CHECK(found("# note\ron a\r  start b\r\n\n# more\n") == Strings{"1 line-endings"});
}

}  // namespace rc::test

#include "syntax/parser.h"

#include <random>

#include "harness/test.h"

namespace rc::test {
namespace {

using namespace syntax;
using namespace std::string_literals;

struct Parsed {
  explicit Parsed(const std::string& text, const Lexicon& lexicon = {})
      : file("test.rc", text), script(parse(file, lexicon)) {}

  /// Each statement's words, joined by |.
  Strings statements() const {
    Strings all;
    script.forEachStatement([&](const Statement& statement) {
      Strings words;
      for (const Word& word : statement.words) words.emplace_back(word.text);
      all.push_back(join(words, "|"));
    });
    return all;
  }

  SourceFile file;
  Script script;
};

Strings statementsOf(const std::string& text, const Lexicon& lexicon = {}) {
  return Parsed(text, lexicon).statements();
}

}  // namespace

TEST_CASE("words come out as init reads them") {
  CHECK(statementsOf("a\"b c\"d \"\" e#f #g") == Strings{"ab cd||e#f"});
  CHECK(statementsOf(R"(a\n\t\\\ \q "\n")") == Strings{"a\n\t\\ q|\\n"});
  CHECK(statementsOf("a\\\r\n \tb \\\n c\r\nd") == Strings{"ab|c", "d"});
  CHECK(statementsOf("a \\\n\nb") == Strings{"a|", "b"});
  CHECK(statementsOf("a \"x\ny\" \xff\xfe") == Strings{"a|x\ny|\xff\xfe"});
  CHECK(statementsOf("# no fold in a comment \\\nb") == Strings{"b"});
}

TEST_CASE("old levels read escapes twice and keep few words") {
  CHECK(statementsOf(R"(a\n b\\ c)", {.stickyEscapes = true}) == Strings{"a\nn|b\\ c"});
  CHECK(statementsOf("a b c d\ne", {.mostWords = 2}) == Strings{"a|b", "e"});
  CHECK(Parsed("on a\n import b", {.importIsCommand = true}).script.sections.size() == 1);
}

TEST_CASE("sections hold their triggers and lines with exact ranges") {
  const Parsed parsed(
      "early\n"
      "\"on\" boot && property:a=1 &&\n  start \"a b\"\n"
      "service s /bin/s\n  oneshot\n\n  onrestart stop x\n"
      "import /a.rc\n  late\n"
      "on a b c\n");
  const Script& script = parsed.script;
  REQUIRE(script.sections.size() == 4);
  CHECK(script.preamble.size() == 1);

  const Section& action = script.sections[0];
  REQUIRE(action.triggers.size() == 2);
  CHECK(action.triggers[0].kind == Trigger::Kind::Event);
  CHECK(action.triggers[1].kind == Trigger::Kind::Property);
  CHECK(parsed.file.text(action.body[0].words[1].range) == "\"a b\"");

  CHECK(script.sections[1].body[0].kind == Statement::Kind::Option);
  CHECK(script.sections[1].body[1].kind == Statement::Kind::RestartOption);
  CHECK(script.statementAt(7) == &script.sections[1].body[1]);
  CHECK(script.statementAt(6) == nullptr);
  CHECK(script.sections[2].body[0].kind == Statement::Kind::Stray);
  CHECK(script.sections[3].triggers.back().kind == Trigger::Kind::Unjoined);
  CHECK(script.sections[3].triggers.back().word.text == "b");
}

TEST_CASE("where init stops early the statement being read is lost") {
  const auto check = [](const std::string& text, Cutoff::Cause cause, uint32_t at) {
    const Parsed parsed(text);
    CHECK(parsed.statements() == Strings{"a"});
    REQUIRE(parsed.script.cutoff);
    CHECK(parsed.script.cutoff->cause == cause);
    CHECK(parsed.script.cutoff->at.begin == at);
    CHECK(parsed.script.cutoff->lostFrom == 2);
  };
  check("a\non \"b\nc\n", Cutoff::Cause::OpenQuote, 5);
  check("a\nb c\0\nd\n"s, Cutoff::Cause::NulByte, 5);
  check("a\nb \\", Cutoff::Cause::FoldAtEnd, 4);
  CHECK(!Parsed("a\nb # c").script.cutoff);
}

TEST_CASE("the grammar accepts any sequence of words") {
  const Strings pieces = {"on ", "service ",    "import ", "onrestart ",
                          "&& ", "property:a ", "x ",      "\n"};
  std::mt19937 random(2);
  for (int round = 0; round < 3000; ++round) {
    std::string text;
    for (size_t n = random() % 12; n > 0; --n) text += pieces[random() % pieces.size()];
    Strings lines;
    for (const std::string_view line : split(text, '\n')) {
      if (!line.empty()) lines.push_back(join(fields(line), "|"));
    }
    REQUIRE(statementsOf(text) == lines);
    REQUIRE(Parsed(text + "\"").script.cutoff);
  }
}

}  // namespace rc::test

#include "syntax/scanner.h"

#include <random>

#include "InitRcLexer.h"
#include "harness/test.h"

namespace rc::test {
namespace {

using namespace syntax;

std::string describe(size_t type, size_t line, size_t begin, size_t end) {
  return cat(type, " on ", line, " at ", begin, "..", end);
}

Strings scanned(const std::string& text, const Lexicon& lexicon) {
  const SourceFile file("", text);
  Arena arena;
  Scanner scanner(file, lexicon, arena);
  Strings tokens;
  for (Token token{}; token.type != TokenType::Cut;) {
    token = scanner.next();
    tokens.push_back(describe(static_cast<size_t>(token.type), token.line, token.word.range.begin,
                              token.word.range.end));
  }
  return tokens;
}

/// ANTLR's stream decodes UTF-8, so each byte is given to it as the code point of that number.
std::string asCodePoints(const std::string& bytes) {
  std::string text;
  for (const unsigned char byte : bytes) {
    if (byte >= 0x80) text += static_cast<char>(0xC0 | byte >> 6);
    text += static_cast<char>(byte < 0x80 ? byte : 0x80 | (byte & 0x3F));
  }
  return text;
}

Strings lexed(const std::string& text, const Lexicon& lexicon) {
  const std::string terminated = cat(text, '\n', '\0');
  antlr4::ANTLRInputStream input(asCodePoints(terminated));
  grammar::InitRcLexer lexer(&input);
  lexer.stickyEscapes = lexicon.stickyEscapes;
  lexer.typeOfWord = [&] {
    const size_t begin = lexer.tokenStartCharIndex;
    const SourceFile word("", terminated.substr(begin, input.index() - begin) + "\n");
    Arena arena;
    return static_cast<size_t>(Scanner(word, lexicon, arena).next().type);
  };
  Strings tokens;
  for (const auto& token : lexer.getAllTokens()) {
    tokens.push_back(describe(token->getType(), token->getLine(), token->getStartIndex(),
                              token->getStopIndex() + 1));
  }
  return tokens;
}

}  // namespace

TEST_CASE("the scanner and the grammar's lexer find the same tokens") {
  const Strings pieces = {" ",  " ",  "\t",   "\r",     "\n",        "\n",      "\r\n",
                          "\"", "\\", "\\",   "#",      "n",         "t",       "a",
                          "on", "&&", "\xff", "import", "property:", "service", "\\\n"};
  std::mt19937 random(1);
  for (int round = 0; round < 4000; ++round) {
    std::string text;
    for (size_t n = random() % 16; n > 0; --n) {
      text += random() % 60 == 0 ? std::string(1, '\0') : pieces[random() % pieces.size()];
    }
    const Lexicon lexicon{.stickyEscapes = round % 2 == 1};
    INFO(printable(text));
    REQUIRE(scanned(text, lexicon) == lexed(text, lexicon));
  }
}

}  // namespace rc::test

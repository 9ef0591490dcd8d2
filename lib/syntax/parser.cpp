#include "syntax/parser.h"

#include "InitRcParser.h"
#include "syntax/token_stream.h"

namespace rc::syntax {
namespace {

using grammar::InitRcParser;

constexpr bool agrees(TokenType ours, size_t generated) {
  return static_cast<size_t>(ours) == generated;
}

static_assert(agrees(TokenType::End, InitRcParser::END) &&
              agrees(TokenType::Cut, InitRcParser::CUT) &&
              agrees(TokenType::Word, InitRcParser::WORD) &&
              agrees(TokenType::Import, InitRcParser::IMPORT) &&
              agrees(TokenType::On, InitRcParser::ON) &&
              agrees(TokenType::Service, InitRcParser::SERVICE) &&
              agrees(TokenType::Onrestart, InitRcParser::ONRESTART) &&
              agrees(TokenType::And, InitRcParser::AND) &&
              agrees(TokenType::Property, InitRcParser::PROPERTY));

/// The grammar accepts everything, so the costly checks that prepare for recovery can go.
class NoRecovery final : public antlr4::BailErrorStrategy {
 public:
  void reportMatch(antlr4::Parser* /*parser*/) override {}
};

/// The generated parser, less the runtime's upkeep of parse trees and listeners at each step.
class Parser final : public InitRcParser {
 public:
  using InitRcParser::InitRcParser;

  antlr4::Token* consume() override {
    _input->consume();
    return nullptr;
  }

  void enterRule(antlr4::ParserRuleContext* context, size_t state, size_t /*rule*/) override {
    setState(state);
    _ctx = context;
  }
};

}  // namespace

Script parse(const SourceFile& file, const Lexicon& lexicon) {
  Script script{.file = &file};
  Scanner scanner(file, lexicon, script.arena);
  AstBuilder builder(script, lexicon);
  TokenStream tokens(scanner, builder);

  Parser parser(&tokens);
  parser.ast = &builder;
  parser.setBuildParseTree(false);
  parser.setErrorHandler(std::make_shared<NoRecovery>());
  parser.script();
  builder.finish(scanner);
  return script;
}

}  // namespace rc::syntax

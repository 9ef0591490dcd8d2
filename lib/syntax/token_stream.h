#pragma once

#include <CommonToken.h>
#include <TokenStream.h>

#include <vector>

#include "syntax/ast_builder.h"
#include "syntax/scanner.h"

namespace rc::syntax {

/// Feeds the generated parser from a Scanner, and tells the builder what the parser has matched.
/// ANTLR's own streams allocate and keep an object for every token; this one holds a line at most.
class TokenStream final : public antlr4::TokenStream {
 public:
  TokenStream(Scanner& scanner, AstBuilder& builder) : scanner_(scanner), builder_(builder) {}

  size_t LA(ssize_t distance) override;
  antlr4::Token* LT(ssize_t distance) override;
  void consume() override;

  ssize_t mark() override { return ++marks_; }
  void release(ssize_t /*marker*/) override { --marks_; }
  size_t index() override { return next_; }
  void seek(size_t index) override { next_ = index; }

  // These serve parse trees and syntax errors, and the parser makes neither.
  size_t size() override { return tokens_.size(); }
  antlr4::Token* get(size_t /*index*/) const override { return nullptr; }
  antlr4::TokenSource* getTokenSource() const override { return nullptr; }
  std::string getSourceName() const override { return {}; }
  std::string getText() override { return {}; }
  std::string getText(const antlr4::misc::Interval& /*interval*/) override { return {}; }
  std::string getText(antlr4::RuleContext* /*context*/) override { return {}; }
  std::string getText(antlr4::Token* /*start*/, antlr4::Token* /*stop*/) override { return {}; }

 private:
  void scanLine();

  Scanner& scanner_;
  AstBuilder& builder_;
  std::vector<Token> tokens_;
  size_t next_ = 0;
  ssize_t marks_ = 0;  ///< While there are any, the parser is only looking ahead.
  bool scannedAll_ = false;
  antlr4::CommonToken current_{antlr4::Token::INVALID_TYPE};
  antlr4::CommonToken previous_{antlr4::Token::INVALID_TYPE};
};

}  // namespace rc::syntax

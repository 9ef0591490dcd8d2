#include "syntax/token_stream.h"

namespace rc::syntax {

size_t TokenStream::LA(ssize_t distance) {
  const size_t wanted = next_ + distance - 1;
  while (wanted >= tokens_.size()) {
    if (scannedAll_) return antlr4::Token::EOF;
    scanLine();
  }
  return static_cast<size_t>(tokens_[wanted].type);
}

antlr4::Token* TokenStream::LT(ssize_t distance) {
  if (distance < 0) return &previous_;
  current_.CommonToken::setType(LA(distance));
  return &current_;
}

void TokenStream::consume() {
  if (next_ == tokens_.size()) return;  // At the end of the file.
  ++next_;
  if (marks_ > 0) return;
  builder_.matched(tokens_[next_ - 1]);
  if (next_ == tokens_.size()) {
    tokens_.clear();
    next_ = 0;
  }
}

void TokenStream::scanLine() {
  TokenType type{};
  do {
    type = tokens_.emplace_back(scanner_.next()).type;
  } while (type != TokenType::End && type != TokenType::Cut);
  scannedAll_ = type == TokenType::Cut;
}

}  // namespace rc::syntax

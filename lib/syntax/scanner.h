#pragma once

#include <string>

#include "syntax/parser.h"

namespace rc::syntax {

/// The grammar's token types.
enum class TokenType : uint8_t {
  End = 1,
  Cut,
  Word,
  Import = 5,
  On,
  Service,
  Onrestart,
  And,
  Property
};

struct Token {
  TokenType type;
  uint32_t line;
  Word word;  ///< End and Cut have a range and no text.
};

/// The type of a word with this decoded text.
TokenType classify(std::string_view text, const Lexicon& lexicon);

/// The grammar's lexer, written by hand because the generated one takes most of a parse's time.
class Scanner {
 public:
  /// Words that differ from their spelling are kept in `arena`.
  Scanner(const SourceFile& file, const Lexicon& lexicon, Arena& arena);

  /// The last token is always a Cut, after which there is no next.
  Token next();

  /// The quote that was still open at the Cut, if one was.
  std::optional<uint32_t> openQuote() const { return openQuote_; }
  /// The NUL that caused the Cut. It is past the text unless the file has one of its own.
  uint32_t stop() const { return offset(); }

 private:
  uint32_t offset() const { return static_cast<uint32_t>(at_ - text_); }
  const char* endOfComment() const;
  void skipEmptyLines();
  std::string_view scanWord();
  void decodeQuoted();
  void decodeEscape();

  const char* text_;
  const char* at_;
  uint32_t cutEnd_;
  uint32_t line_ = 1;
  Lexicon lexicon_;
  Arena& arena_;
  std::string decoded_;
  std::optional<uint32_t> openQuote_;
};

}  // namespace rc::syntax

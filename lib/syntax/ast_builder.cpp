#include "syntax/ast_builder.h"

namespace rc::syntax {

void AstBuilder::matched(const Token& token) {
  if (token.type == TokenType::Cut) {
    cutAt_ = token.word.range.begin;
  } else if (token.type != TokenType::End && words_.size() < lexicon_.mostWords) {
    if (words_.empty()) line_ = token.line;
    words_.push_back(token.word);
  }
}

void AstBuilder::trigger(Trigger::Kind kind) { triggers_.push_back({kind, words_.back()}); }

void AstBuilder::header(Section::Kind kind) {
  if (cutAt_) return;
  closeSection();
  script_.sections.push_back(
      {kind, takeStatement(Statement::Kind::Header), script_.arena.keep(triggers_), {}});
  triggers_.clear();
}

void AstBuilder::line(Statement::Kind kind) {
  if (!cutAt_) body_.push_back(takeStatement(kind));
}

Statement AstBuilder::takeStatement(Statement::Kind kind) {
  const Statement statement{script_.arena.keep(words_), line_, kind};
  words_.clear();
  return statement;
}

void AstBuilder::closeSection() {
  auto& body = script_.sections.empty() ? script_.preamble : script_.sections.back().body;
  body = script_.arena.keep(body_);
  body_.clear();
}

void AstBuilder::finish(const Scanner& scanner) {
  closeSection();
  const std::string_view text = script_.file->text();
  const uint32_t stop = scanner.stop();
  const uint32_t lostFrom = words_.empty() ? cutAt_.value_or(stop) : words_.front().range.begin;
  const auto cutoff = [&](Cutoff::Cause cause, size_t offset) {
    const auto at = static_cast<uint32_t>(offset);
    script_.cutoff = Cutoff{cause, {at, at + 1}, lostFrom};
  };
  if (stop < text.size()) {
    cutoff(Cutoff::Cause::NulByte, stop);
  } else if (const auto quote = scanner.openQuote()) {
    cutoff(Cutoff::Cause::OpenQuote, *quote);
  } else if (lostFrom < text.size()) {
    cutoff(Cutoff::Cause::FoldAtEnd, text.rfind('\\'));
  }
}

}  // namespace rc::syntax

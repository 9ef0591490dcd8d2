#pragma once

#include "syntax/scanner.h"

namespace rc::syntax {

/// What the grammar's actions call. Each statement is made of the words matched since the last.
class AstBuilder {
 public:
  AstBuilder(Script& script, const Lexicon& lexicon) : script_(script), lexicon_(lexicon) {}

  /// Called with each token as the parser matches it.
  void matched(const Token& token);

  void propertyTrigger() { trigger(Trigger::Kind::Property); }
  void eventTrigger() { trigger(Trigger::Kind::Event); }
  void unjoinedWord() { trigger(Trigger::Kind::Unjoined); }

  void importHeader() { header(Section::Kind::Import); }
  void actionHeader() { header(Section::Kind::Action); }
  void serviceHeader() { header(Section::Kind::Service); }

  void command() { line(Statement::Kind::Command); }
  void option() { line(Statement::Kind::Option); }
  void restartOption() { line(Statement::Kind::RestartOption); }
  void stray() { line(Statement::Kind::Stray); }

  void finish(const Scanner& scanner);

 private:
  void trigger(Trigger::Kind kind);
  void header(Section::Kind kind);
  void line(Statement::Kind kind);
  Statement takeStatement(Statement::Kind kind);
  void closeSection();

  Script& script_;
  Lexicon lexicon_;
  std::vector<Word> words_;
  std::vector<Trigger> triggers_;
  std::vector<Statement> body_;
  uint32_t line_ = 0;
  std::optional<uint32_t> cutAt_;
};

}  // namespace rc::syntax

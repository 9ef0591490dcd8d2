#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "support/arena.h"
#include "support/source_file.h"

namespace rc::syntax {

struct Word {
  std::string_view text;  ///< As init reads it: quotes, escapes and folds are resolved.
  SourceRange range;      ///< As it was written.
};

/// One logical line. It has at least one word.
struct Statement {
  enum class Kind : uint8_t { Header, Command, Option, RestartOption, Stray };

  std::span<const Word> words;
  uint32_t line = 0;  ///< The physical line of the first word.
  Kind kind = Kind::Header;

  const Word& keyword() const { return words.front(); }
  std::span<const Word> arguments() const { return words.subspan(1); }
  SourceRange range() const { return {words.front().range.begin, words.back().range.end}; }
};

struct Trigger {
  enum class Kind : uint8_t {
    Event,
    Property,
    Unjoined,  ///< Stands where && belongs. Nothing after it is read.
  };

  Kind kind;
  Word word;
};

struct Section {
  enum class Kind : uint8_t { Import, Action, Service };

  Kind kind;
  Statement header;
  std::span<const Trigger> triggers;  ///< Of an action.
  std::span<const Statement> body;
};

/// Where init stops reading before the end of the file.
struct Cutoff {
  enum class Cause : uint8_t { OpenQuote, NulByte, FoldAtEnd };

  Cause cause;
  SourceRange at;
  uint32_t lostFrom;  ///< The start of the statement that was being read.
};

/// A parsed file. It points into its SourceFile.
struct Script {
  const SourceFile* file = nullptr;
  std::span<const Statement> preamble;  ///< The lines before the first section.
  std::vector<Section> sections;
  std::optional<Cutoff> cutoff;
  Arena arena;

  /// Calls `visit` with every statement, in order.
  template <typename Visitor>
  void forEachStatement(Visitor visit) const {
    for (const Statement& statement : preamble) visit(statement);
    for (const Section& section : sections) {
      visit(section.header);
      for (const Statement& statement : section.body) visit(statement);
    }
  }

  /// The statement that starts on `line`, or null.
  const Statement* statementAt(uint32_t line) const;
};

}  // namespace rc::syntax

#include "language/misreading.h"

#include <algorithm>

#include "language/keywords.h"
#include "language/rule_names.h"
#include "support/text_file.h"

namespace rc::language {
namespace {

struct Lookalike {
  std::string_view bytes;
  std::string_view name;
  std::string_view meant;
};

constexpr Lookalike kUnicodeLookalikes[] = {
    {kByteOrderMark, "a byte-order mark (U+FEFF)", ""},
    {"\u200B", "a zero-width space (U+200B)", ""},
    {"\u00A0", "a no-break space (U+00A0)", " "},
    {"\u202F", "a narrow no-break space (U+202F)", " "},
    {"\u2002", "an en space (U+2002)", " "},
    {"\u2003", "an em space (U+2003)", " "},
    {"\u2009", "a thin space (U+2009)", " "},
    {"\u3000", "an ideographic space (U+3000)", " "},
    {"\u201C", "a curly quote (U+201C)", "\""},
    {"\u201D", "a curly quote (U+201D)", "\""},
    {"\u201E", "a curly quote (U+201E)", "\""},
    {"\u2018", "a curly quote (U+2018)", "\""},
};

constexpr Lookalike kCodePageLookalikes[] = {
    {"\xA0", "a no-break space (Latin-1 0xA0)", " "},
    {"\x93", "a curly quote (Windows-1252 0x93)", "\""},
    {"\x94", "a curly quote (Windows-1252 0x94)", "\""},
};

struct Misreading {
  SourceRange range;
  std::string cause;
  std::optional<Replacement> mend;
};

/// Between real quotes, any character is taken to be meant.
std::optional<Misreading> findLookalike(const SourceFile& file, const syntax::Word& word) {
  if (isAscii(word.text)) return std::nullopt;
  const std::string_view written = file.text(word.range);
  const auto table =
      isUtf8(written) ? std::span<const Lookalike>(kUnicodeLookalikes) : kCodePageLookalikes;
  bool quoted = false;
  for (uint32_t i = 0; i < written.size(); ++i) {
    quoted ^= written[i] == '"';
    for (const Lookalike& lookalike : table) {
      if (quoted || !written.substr(i).starts_with(lookalike.bytes)) continue;
      const uint32_t at = word.range.begin + i;
      const SourceRange range{at, at + static_cast<uint32_t>(lookalike.bytes.size())};
      const std::string_view advice = lookalike.meant.empty()  ? "remove it"
                                      : lookalike.meant == " " ? "use an ordinary space"
                                                               : "use straight double quotes";
      return Misreading{range, cat("init reads ", lookalike.name, " as part of a word: ", advice),
                        Replacement{range, std::string(lookalike.meant)}};
    }
  }
  return std::nullopt;
}

/// A path may start with //, so in a line that init accepts only a bare // counts.
std::optional<Misreading> findForeignComment(const SourceFile& file, const syntax::Word& word,
                                             bool suspected) {
  if (!word.text.starts_with("//") && word.text != "/*") return std::nullopt;
  if ((word.text.size() > 2 && !suspected) || !file.text(word.range).starts_with('/'))
    return std::nullopt;
  const SourceRange range{word.range.begin, word.range.begin + 2};
  return Misreading{
      range, cat(word.text.substr(0, 2), " does not start a comment in an init script: use #"),
      word.text == "/*" ? std::nullopt : std::optional(Replacement{range, "#"})};
}

std::optional<Misreading> findIn(const SourceFile& file, std::span<const syntax::Word> words,
                                 bool suspected) {
  for (const syntax::Word& word : words) {
    if (auto found = findForeignComment(file, word, suspected)) return found;
    if (auto found = findLookalike(file, word)) return found;
  }
  return std::nullopt;
}

Diagnostic errorAt(const SourceFile& file, std::string_view rule, SourceRange range,
                   std::string message) {
  return {.rule = rule,
          .file = &file,
          .range = range,
          .statement = range,
          .message = std::move(message)};
}

/// A lone CR is only white space, and is taken for a line end if a statement starts after it.
std::optional<uint32_t> findCarriageReturnAsLineEnd(std::string_view text) {
  for (size_t at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at)) {
    const size_t next = std::min(text.find_first_not_of(" \t\r", at), text.size());
    const std::string_view word = text.substr(next, text.find_first_of(" \t\r\n", next) - next);
    const size_t previous = text.find_last_not_of(" \t\r", at);
    const bool endsText = previous != std::string_view::npos && text[previous] != '\n';
    if (endsText && (word == "on" || word == "service" || findKeyword(word)))
      return static_cast<uint32_t>(at);
    at = next;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Diagnostic> findWrongFormat(const SourceFile& file) {
  const std::string_view text = file.text();
  if (const std::string_view wide = wideEncodingOf(text); !wide.empty()) {
    return errorAt(file, rule::kFileEncoding, {0, 2},
                   cat("this file is ", wide,
                       ", and init reads nothing past its first NUL byte: save it as "
                       "UTF-8 without a byte-order mark"));
  }
  const auto at = findCarriageReturnAsLineEnd(text);
  if (!at) return std::nullopt;
  return errorAt(file, rule::kLineEndings, {*at, *at + 1},
                 "this line ends in CR alone, which init reads as a space, so it runs on into the "
                 "next: save the file with LF line ends");
}

Diagnostic explainCutoff(const SourceFile& file, const syntax::Cutoff& cutoff) {
  Diagnostic diagnostic = errorAt(file, rule::kLostText, cutoff.at, {});
  diagnostic.statement.begin = std::min(cutoff.lostFrom, cutoff.at.begin);
  switch (cutoff.cause) {
    case syntax::Cutoff::Cause::OpenQuote:
      diagnostic.rule = rule::kUnterminatedQuote;
      diagnostic.message =
          "this quote is never closed, so init silently drops this statement and "
          "the rest of the file";
      break;
    case syntax::Cutoff::Cause::NulByte:
      diagnostic.message =
          "init stops at this NUL byte, and silently drops its line and the rest of the file";
      break;
    case syntax::Cutoff::Cause::FoldAtEnd:
      diagnostic.message = "the file ends in a backslash, so init silently drops this statement";
      break;
  }
  return diagnostic;
}

std::optional<Diagnostic> findMisreading(const SourceFile& file,
                                         const syntax::Statement& statement) {
  // Nearly every line has nothing to find, and this much is quick to see.
  const auto isComment = [](const syntax::Word& word) {
    return word.text == "//" || word.text == "/*";
  };
  if (isAscii(file.text(statement.range())) && std::ranges::none_of(statement.words, isComment))
    return std::nullopt;

  auto found = findIn(file, statement.words, false);
  if (!found) return std::nullopt;
  return Diagnostic{.rule = rule::kMisreadText,
                    .severity = Severity::Warning,
                    .file = &file,
                    .range = found->range,
                    .statement = statement.range(),
                    .message = std::move(found->cause),
                    .suggestion = std::move(found->mend)};
}

void blameMisreading(const syntax::Statement& statement, Diagnostic& diagnostic) {
  // Such text can change the number of words in a line, and otherwise spoils only its own word.
  const bool miscounted =
      diagnostic.rule == rule::kWrongArgumentCount || diagnostic.rule == rule::kMalformedTrigger;
  auto words = statement.words;
  if (!miscounted) {
    const auto faulty = std::ranges::find(words, diagnostic.range, &syntax::Word::range);
    words = {faulty, faulty == words.end() ? faulty : faulty + 1};
  }
  const bool isKeyword = diagnostic.range == statement.keyword().range;
  auto found = findIn(*diagnostic.file, words, miscounted || isKeyword);
  if (!found) return;
  if (diagnostic.file->text(found->range) == kByteOrderMark) diagnostic.rule = rule::kByteOrderMark;
  if (found->range.begin > statement.keyword().range.begin) {
    diagnostic.notes.push_back({diagnostic.file, diagnostic.range, std::move(diagnostic.message)});
  }
  diagnostic.range = found->range;
  diagnostic.message = cat("this line is refused because ", found->cause);
  diagnostic.suggestion = std::move(found->mend);
}

}  // namespace rc::language

#include "language/expansion.h"

#include "support/limits.h"

namespace rc::language {
namespace {

/// Reads what follows a $ that is not doubled, and removes it from `rest`.
Piece takeReference(std::string_view& rest, const Dialect& dialect) {
  if (!consumePrefix(rest, "{")) {
    return {dialect.requiresBraces() ? Piece::Kind::Unbraced : Piece::Kind::Property,
            std::exchange(rest, {})};
  }
  const size_t close = rest.find('}');
  if (close == kNowhere) return {Piece::Kind::Unclosed, std::exchange(rest, {})};

  const std::string_view inside = rest.substr(0, close);
  rest.remove_prefix(close + 1);
  const size_t colon = dialect.hasExpansionDefaults() ? inside.find(":-") : kNowhere;
  const std::string_view name = inside.substr(0, colon);
  return {name.empty() ? Piece::Kind::Nameless : Piece::Kind::Property, name,
          colon == kNowhere ? "" : inside.substr(colon + 2)};
}

}  // namespace

std::vector<Piece> splitTemplate(std::string_view word, const Dialect& dialect) {
  std::vector<Piece> pieces;
  while (!word.empty()) {
    const size_t dollar = word.find('$');
    if (dollar != 0) pieces.push_back({Piece::Kind::Text, word.substr(0, dollar)});
    if (dollar == kNowhere) break;
    word.remove_prefix(dollar + 1);
    if (consumePrefix(word, "$")) {
      pieces.push_back({Piece::Kind::Text, "$"});
    } else if (!word.empty()) {  // Init drops a $ that ends the word.
      pieces.push_back(takeReference(word, dialect));
    }
  }
  return pieces;
}

Expected<std::string, Fault> expand(std::span<const Piece> pieces,
                                    const property::Store& properties) {
  std::string result;
  for (const Piece& piece : pieces) {
    switch (piece.kind) {
      case Piece::Kind::Text: result += piece.text; break;
      case Piece::Kind::Property: {
        const std::string_view value = properties.get(piece.text);
        if (value.empty() && piece.fallback.empty()) {
          return fault(rule::kUnsetPropertyExpansion, 0, "property ", quote(piece.text),
                       " is not set, so it cannot be expanded");
        }
        result += value.empty() ? piece.fallback : value;
        break;
      }
      case Piece::Kind::Unbraced:
        return fault(rule::kUnbracedProperty, 0, quote(cat('$', piece.text)),
                     " cannot be expanded: write ${name} for a property, or $$ for a dollar sign");
      case Piece::Kind::Unclosed:
        return fault(rule::kMalformedExpansion, 0, quote(cat("${", piece.text)),
                     " has no closing }");
      case Piece::Kind::Nameless:
        return fault(rule::kMalformedExpansion, 0, "${} names no property");
    }
    // An ro.* value can have any length, so each setprop could double it.
    if (result.size() > limits::kLongestWord) {
      return fault(limits::kRule, 0, "this word expands to more than the limit of ",
                   limits::kLongestWord, " bytes");
    }
  }
  return result;
}

bool isExpanded(Op op, size_t index, std::string_view word, size_t wordCount,
                const Dialect& dialect) {
  if (index == 0 || !mayExpand(word)) return false;
  if (keywordOf(op).kind == Keyword::Kind::Command && dialect.expandsEveryArgument()) return true;
  switch (op) {
    case Op::Setprop:
    case Op::Write:
      return index == 2 && (dialect.api >= 16 || (dialect.api >= 14 && word[0] == '$'));
    case Op::Powerctl: return index == 1;
    case Op::Loglevel: return index == 1 && dialect.api >= 21;
    case Op::Insmod: return index == 1 && dialect.api >= 23;
    case Op::Critical: return word.starts_with("window=");
    case Op::File: return index == 1 && dialect.api >= 30;
    case Op::Keycodes: return wordCount == 2 && word[0] == '$' && dialect.api >= 29;
    default: return false;
  }
}

}  // namespace rc::language

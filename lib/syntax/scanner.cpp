#include "syntax/scanner.h"

#include <array>
#include <cstring>

namespace rc::syntax {
namespace {

constexpr auto kPlain = [] {
  std::array<bool, 256> plain{};
  plain.fill(true);
  for (const unsigned char special : {'\0', ' ', '\t', '\r', '\n', '"', '\\'})
    plain[special] = false;
  return plain;
}();

bool isPlain(char c) { return kPlain[static_cast<unsigned char>(c)]; }
bool isBlank(char c) { return c == ' ' || c == '\t' || c == '\r'; }

}  // namespace

TokenType classify(std::string_view text, const Lexicon& lexicon) {
  if (text == "on") return TokenType::On;
  if (text == "&&") return TokenType::And;
  if (text == "service") return TokenType::Service;
  if (text == "onrestart") return TokenType::Onrestart;
  if (text == "import" && !lexicon.importIsCommand) return TokenType::Import;
  return text.starts_with("property:") ? TokenType::Property : TokenType::Word;
}

Scanner::Scanner(const SourceFile& file, const Lexicon& lexicon, Arena& arena)
    : text_(file.terminated()),
      at_(text_),
      cutEnd_(static_cast<uint32_t>(file.text().size() + 2)),
      lexicon_(lexicon),
      arena_(arena) {}

Token Scanner::next() {
  while (isBlank(*at_)) ++at_;
  const uint32_t begin = offset();
  const uint32_t line = line_;
  if (*at_ == '#') at_ = endOfComment();
  if (*at_ == '\n') {
    skipEmptyLines();
    return {TokenType::End, line, {{}, {begin, offset()}}};
  }
  const std::string_view text = scanWord();
  if (*at_ == '\0') return {TokenType::Cut, line, {{}, {begin, cutEnd_}}};
  return {classify(text, lexicon_), line, {text, {begin, offset()}}};
}

const char* Scanner::endOfComment() const { return ::strchrnul(at_, '\n'); }

void Scanner::skipEmptyLines() {
  while (true) {
    while (isBlank(*at_)) ++at_;
    const char* end = *at_ == '#' ? endOfComment() : at_;
    if (*end != '\n') return;
    at_ = end + 1;
    ++line_;
  }
}

std::string_view Scanner::scanWord() {
  const char* begin = at_;
  const char* end = at_;
  while (isPlain(*end)) ++end;
  at_ = end;
  if (*at_ != '"' && *at_ != '\\') return {begin, end};

  decoded_.assign(begin, end);
  while (true) {
    if (isPlain(*at_)) {
      decoded_ += *at_++;
    } else if (*at_ == '"') {
      decodeQuoted();
    } else if (*at_ == '\\') {
      decodeEscape();
    } else {
      return arena_.keepText(decoded_);
    }
  }
}

void Scanner::decodeQuoted() {
  const uint32_t quote = offset();
  for (++at_; *at_ != '"'; ++at_) {
    if (*at_ == '\0') {
      openQuote_ = quote;
      return;
    }
    if (*at_ == '\n') ++line_;
    decoded_ += *at_;
  }
  ++at_;
}

void Scanner::decodeEscape() {
  ++at_;
  if (at_[0] == '\r' && at_[1] == '\n') ++at_;
  const auto translate = [this](char meaning) {
    decoded_ += meaning;
    if (!lexicon_.stickyEscapes) ++at_;
  };
  switch (*at_) {
    case '\0': break;
    case 'n': translate('\n'); break;
    case 'r': translate('\r'); break;
    case 't': translate('\t'); break;
    case '\\': translate('\\'); break;
    case '\r': ++at_; break;
    case '\n':
      ++line_;
      for (++at_; *at_ == ' ' || *at_ == '\t';) ++at_;
      break;
    default: decoded_ += *at_++;
  }
}

}  // namespace rc::syntax

#include "support/text.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace rc {
namespace {

constexpr auto kIsSpace = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };

/// Enough for most lines, names and paths, which are then split with one allocation.
constexpr size_t kUsualPieces = 8;

struct Character {
  llvm::UTF32 code;
  size_t bytes;
};

std::optional<Character> firstCharacter(std::string_view text) {
  const auto* begin = reinterpret_cast<const llvm::UTF8*>(text.data());
  const auto* next = begin;
  llvm::UTF32 code = 0;
  if (llvm::convertUTF8Sequence(&next, begin + text.size(), &code, llvm::strictConversion) !=
      llvm::conversionOK) {
    return std::nullopt;
  }
  return Character{code, static_cast<size_t>(next - begin)};
}

std::string hex(uint32_t value, size_t digits) {
  std::string text = llvm::utohexstr(value);
  return std::string(digits - std::min(digits, text.size()), '0') + text;
}

std::string escapedByte(char byte) {
  switch (byte) {
    case '\n': return "\\n";
    case '\r': return "\\r";
    case '\t': return "\\t";
    default: return "\\x" + hex(static_cast<unsigned char>(byte), 2);
  }
}

std::optional<uint64_t> parseDigits(std::string_view text, int base) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return value;
}

std::string_view trimFront(std::string_view text) {
  return {std::ranges::find_if_not(text, kIsSpace), text.end()};
}

}  // namespace

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  pieces.reserve(kUsualPieces);
  for (size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  pieces.push_back(text);
  return pieces;
}

std::vector<std::string_view> fields(std::string_view text) {
  std::vector<std::string_view> pieces;
  pieces.reserve(kUsualPieces);
  while (!(text = trimFront(text)).empty()) {
    pieces.emplace_back(text.begin(), std::ranges::find_if(text, kIsSpace));
    text.remove_prefix(pieces.back().size());
  }
  return pieces;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && kIsSpace(text.back())) text.remove_suffix(1);
  return trimFront(text);
}

std::string lowerCase(std::string_view text) { return llvm::StringRef(text).lower(); }

bool consumePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool isUtf8(std::string_view text) {
  if (isAscii(text)) return true;
  const auto* begin = reinterpret_cast<const llvm::UTF8*>(text.data());
  return llvm::isLegalUTF8String(&begin, begin + text.size()) != 0;
}

std::string printable(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const auto plain =
        std::ranges::find_if(text, [](char c) { return c < ' ' || c > '~'; }) - text.begin();
    out += text.substr(0, plain);
    text.remove_prefix(plain);
    if (text.empty()) break;

    const auto character = firstCharacter(text);
    const size_t bytes = character ? character->bytes : 1;
    if (character && llvm::sys::unicode::isPrintable(static_cast<int>(character->code))) {
      out += text.substr(0, bytes);
    } else if (bytes == 1) {
      out += escapedByte(text.front());
    } else {
      out += cat("<U+", hex(character->code, 4), '>');
    }
    text.remove_prefix(bytes);
  }
  return out;
}

std::string quote(std::string_view text) {
  constexpr size_t kLongest = 120;
  return cat('\'', printable(text.substr(0, kLongest)), text.size() > kLongest ? "...'" : "'");
}

std::string octal(uint32_t mode) {
  std::array<char, 12> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), mode, 8).ptr;
  const std::string text(digits.begin(), end);
  return std::string(text.size() < 3 ? 4 - text.size() : 1, '0') + text;
}

std::optional<uint64_t> parseUnsigned(std::string_view text) {
  text = trimFront(text);
  if (consumePrefix(text, "0x") || consumePrefix(text, "0X")) return parseDigits(text, 16);
  consumePrefix(text, "+");
  return parseDigits(text, 10);
}

std::optional<int64_t> parseInt(std::string_view text, int64_t min, int64_t max) {
  text = trimFront(text);
  const bool negative = consumePrefix(text, "-");
  const auto magnitude = negative ? parseDigits(text, 10) : parseUnsigned(text);
  if (!magnitude || *magnitude > uint64_t{INT64_MAX} + (negative ? 1 : 0)) return std::nullopt;
  const auto value = static_cast<int64_t>(negative ? 0 - *magnitude : *magnitude);
  if (value < min || value > max) return std::nullopt;
  return value;
}

}  // namespace rc

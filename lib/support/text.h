#pragma once

#include <concepts>
#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rc {

/// What the searches of a string return when they find nothing.
constexpr size_t kNowhere = std::string_view::npos;

namespace detail {
inline void append(std::string& out, std::string_view piece) { out += piece; }
inline void append(std::string& out, char piece) { out += piece; }
void append(std::string& out, std::integral auto piece) { out += std::to_string(piece); }
}  // namespace detail

/// Joins strings, characters and integers into one string.
template <typename... Pieces>
std::string cat(const Pieces&... pieces) {
  std::string out;
  (detail::append(out, pieces), ...);
  return out;
}

template <typename Range>
std::string join(const Range& pieces, std::string_view separator) {
  std::string out;
  bool first = true;
  for (const auto& piece : pieces) {
    if (!first) out += separator;
    detail::append(out, piece);
    first = false;
  }
  return out;
}

/// Splits at every separator, keeping empty pieces. The result is never empty.
std::vector<std::string_view> split(std::string_view text, char separator);

/// Splits at runs of ASCII white space, dropping empty pieces.
std::vector<std::string_view> fields(std::string_view text);

std::string_view trim(std::string_view text);

/// Of ASCII letters only.
std::string lowerCase(std::string_view text);

/// Removes `prefix` from `text` if it is there, and says whether it was.
bool consumePrefix(std::string_view& text, std::string_view prefix);

inline bool contains(std::string_view text, std::string_view piece) {
  return text.find(piece) != std::string_view::npos;
}

inline bool isAscii(std::string_view text) {
  uint64_t all = 0;
  for (uint64_t chunk = 0; text.size() >= sizeof chunk; text.remove_prefix(sizeof chunk)) {
    std::memcpy(&chunk, text.data(), sizeof chunk);
    all |= chunk;
  }
  for (const char c : text) all |= static_cast<unsigned char>(c);
  return (all & 0x8080808080808080) == 0;
}

bool isUtf8(std::string_view text);

/// Makes any bytes safe on one line of a terminal or log: what would not print becomes an escape.
std::string printable(std::string_view text);

/// `printable` text in single quotes, shortened if it is long: how a message cites a user's words.
std::string quote(std::string_view text);

/// A permission mode as people write it, such as 0755.
std::string octal(uint32_t mode);

/// Parses all of `text` as Android's libbase does: decimal or 0x hex, after optional white space.
std::optional<int64_t> parseInt(std::string_view text,
                                int64_t min = std::numeric_limits<int32_t>::min(),
                                int64_t max = std::numeric_limits<int32_t>::max());
std::optional<uint64_t> parseUnsigned(std::string_view text);

}  // namespace rc

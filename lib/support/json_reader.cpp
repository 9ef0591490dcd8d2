#include "support/json_reader.h"

namespace rc {

size_t endOfJsonString(std::string_view text, size_t at) {
  while (++at < text.size() && text[at] != '"') at += text[at] == '\\' ? 1 : 0;
  return at;
}

Expected<llvm::json::Value> parseJson(std::string_view text) {
  constexpr int kDeepestNesting = 64;
  int depth = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if ((c == '[' || c == '{') && ++depth > kDeepestNesting)
      return fail("it is nested more than ", kDeepestNesting, " deep");
    if (c == ']' || c == '}') --depth;
    if (c == '"') at = endOfJsonString(text, at);
  }
  auto parsed = llvm::json::parse(text);
  if (!parsed) return fail(printable(llvm::toString(parsed.takeError())));
  return std::move(*parsed);
}

}  // namespace rc

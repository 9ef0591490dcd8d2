#include "cgroups/json_files.h"

#include <algorithm>
#include <span>

namespace rc::cgroups {
namespace {

/// LLVM's parser recurses, and init's stack must hold.
constexpr int kDeepestNesting = 64;

/// Where the string or comment that begins at `at` ends.
size_t endOfString(const std::string& text, size_t at) {
  while (++at < text.size() && text[at] != '"') at += text[at] == '\\' ? 1 : 0;
  return at;
}
size_t endOfComment(const std::string& text, size_t at) {
  if (text[at + 1] == '/') return std::min(text.find('\n', at), text.size());
  return std::min(text.find("*/", at + 2), text.size() - 2) + 2;
}

/// Android's reader takes comments and a comma after a last item. They become spaces here, so that
/// an error still has its line and column.
Expected<void> makeStrict(std::string& text) {
  int depth = 0;
  size_t last = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '/' && (text[at + 1] == '/' || text[at + 1] == '*')) {
      const std::span comment(&text[at], endOfComment(text, at) - at);
      std::ranges::replace_if(
          comment, [](char each) { return each != '\n'; }, ' ');
      continue;
    }
    if ((c == '[' || c == '{') && ++depth > kDeepestNesting)
      return fail("it is nested more than ", kDeepestNesting, " deep");
    if (c == ']' || c == '}') {
      --depth;
      if (text[last] == ',') text[last] = ' ';
    }
    if (!contains(" \t\r\n", {&c, 1})) last = at;
    if (c == '"') at = endOfString(text, at);
  }
  return {};
}

}  // namespace

Expected<llvm::json::Object> parseObject(std::string text) {
  RC_TRY(makeStrict(text));
  auto parsed = llvm::json::parse(text);
  if (!parsed) return fail(printable(llvm::toString(parsed.takeError())));
  if (llvm::json::Object* object = parsed->getAsObject()) return std::move(*object);
  return fail("it does not hold an object");
}

}  // namespace rc::cgroups

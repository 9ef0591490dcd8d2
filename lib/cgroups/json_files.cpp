#include "cgroups/json_files.h"

#include <algorithm>
#include <span>

#include "support/json_reader.h"

namespace rc::cgroups {
namespace {

size_t endOfComment(const std::string& text, size_t at) {
  if (text[at + 1] == '/') return std::min(text.find('\n', at), text.size());
  return std::min(text.find("*/", at + 2), text.size() - 2) + 2;
}

/// Android's reader takes comments and a comma after a last item. They become spaces here, so that
/// an error still has its line and column.
void makeStrict(std::string& text) {
  size_t last = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '/' && (text[at + 1] == '/' || text[at + 1] == '*')) {
      const std::span comment(&text[at], endOfComment(text, at) - at);
      std::ranges::replace_if(
          comment, [](char each) { return each != '\n'; }, ' ');
      continue;
    }
    if ((c == ']' || c == '}') && text[last] == ',') text[last] = ' ';
    if (!contains(" \t\r\n", {&c, 1})) last = at;
    if (c == '"') at = endOfJsonString(text, at);
  }
}

}  // namespace

Expected<llvm::json::Object> parseObject(std::string text) {
  makeStrict(text);
  auto parsed = parseJson(text);
  RC_TRY(parsed);
  if (llvm::json::Object* object = parsed->getAsObject()) return std::move(*object);
  return fail("it does not hold an object");
}

}  // namespace rc::cgroups

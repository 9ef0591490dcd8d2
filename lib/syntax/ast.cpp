#include "syntax/ast.h"

#include <algorithm>

namespace rc::syntax {

const Statement* Script::statementAt(uint32_t line) const {
  const auto after = std::ranges::upper_bound(
      sections, line, {}, [](const Section& section) { return section.header.line; });
  if (after != sections.begin() && after[-1].header.line == line) return &after[-1].header;
  const auto body = after == sections.begin() ? preamble : after[-1].body;
  const auto found = std::ranges::lower_bound(body, line, {}, &Statement::line);
  return found != body.end() && found->line == line ? &*found : nullptr;
}

}  // namespace rc::syntax

#include "language/reference.h"

#include "language/keywords.h"
#include "support/text.h"

namespace rc::language {
namespace {

std::string arityText(const Arity& arity) {
  if (arity.most == Arity::kAny) return cat(arity.least, '+');
  return arity.least == arity.most ? cat(arity.least) : cat(arity.least, '-', arity.most);
}

std::string row(const Keyword& keyword) {
  std::vector<std::string> arities = {arityText(keyword.arities.front())};
  for (const Arity& arity : std::span(keyword.arities).subspan(1)) {
    if (arity.firstApi != 0) arities.push_back(cat(arityText(arity), " from ", arity.firstApi));
  }
  const std::string usage = cat(keyword.name, ' ', join(split(keyword.operands, '|'), "\\|"));
  const std::string levels = keyword.lastApi == kNewestApi
                                 ? cat(keyword.firstApi(), '+')
                                 : cat(keyword.firstApi(), '-', keyword.lastApi);
  return cat("| `", trim(usage), "` | ", levels, " | ", join(arities, "; "), " | ",
             static_cast<int>(keyword.op), " | ", keyword.summary, " |\n");
}

std::string table(Keyword::Kind kind, std::string_view title, std::string_view column) {
  std::string text =
      cat("## ", title, "\n\n| ", column,
          " | API | arguments | opcode | effect |\n| --- | --- | --- | --- | --- |\n");
  for (const Keyword& keyword : allKeywords()) {
    if (keyword.kind == kind) text += row(keyword);
  }
  return text;
}

}  // namespace

std::string keywordReference() {
  return cat(table(Keyword::Kind::Command, "Commands", "command"), '\n',
             table(Keyword::Kind::Option, "Service options", "option"));
}

}  // namespace rc::language

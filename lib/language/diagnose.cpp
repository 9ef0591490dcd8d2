#include "language/diagnose.h"

#include "language/misreading.h"

namespace rc::language {

Diagnostic diagnose(const SourceFile& file, const syntax::Statement& statement,
                    const Fault& fault) {
  const SourceRange range = statement.words[std::min(fault.word, statement.words.size() - 1)].range;
  Diagnostic diagnostic{.rule = fault.rule,
                        .file = &file,
                        .range = range,
                        .statement = statement.range(),
                        .message = describe(fault)};
  if (!fault.suggestion.empty()) diagnostic.suggestion = {range, fault.suggestion};
  blameMisreading(statement, diagnostic);
  return diagnostic;
}

}  // namespace rc::language

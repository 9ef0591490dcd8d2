#include "syntax/statements_json.h"

#include "support/json.h"

namespace rc::syntax {

std::string statementsAsJson(const Script& script) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  script.forEachStatement([&](const Statement& statement) {
    llvm::json::OStream json(stream);
    json.object([&] {
      json.attribute("line", statement.line);
      json.attribute("end_line", script.file->position(statement.range().end).line);
      json.attributeArray("words", [&] {
        for (const Word& word : statement.words) json.value(jsonText(word.text));
      });
    });
    stream << '\n';
  });
  return stream.str();
}

}  // namespace rc::syntax

#include "lint/formats.h"

#include "support/json.h"

namespace rc::lint {
namespace {

std::string renderJson(const Diagnostics& diagnostics) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream json(stream, 2);
  json.array([&] {
    for (const Diagnostic& diagnostic : diagnostics) {
      const Position at = diagnostic.file->position(diagnostic.range.begin);
      json.object([&] {
        json.attribute("rule", jsonText(diagnostic.rule));
        json.attribute("severity", jsonText(nameOf(diagnostic.severity)));
        json.attribute("path", jsonText(diagnostic.file->path()));
        json.attribute("line", at.line);
        json.attribute("column", at.column);
        json.attribute("end_line", diagnostic.file->position(diagnostic.statement.end).line);
        json.attribute("message", jsonText(diagnostic.message));
      });
    }
  });
  return stream.str() + '\n';
}

}  // namespace

std::string render(const Diagnostics& diagnostics, Format format, Colour colour) {
  return format == Format::Json ? renderJson(diagnostics) : renderText(diagnostics, colour);
}

}  // namespace rc::lint

#include "lint/formats.h"

#include <llvm/ADT/StringExtras.h>

#include "lint/baseline.h"
#include "lint/json_text.h"
#include "lint/sarif.h"
#include "support/text.h"

namespace rc::lint {
namespace {

using llvm::json::OStream;

uint32_t endLineOf(const Diagnostic& finding) {
  return finding.file->position(finding.statement.end).line;
}

/// For formats that have no place for notes.
std::string messageWithNotes(const Diagnostic& finding) {
  std::string message = finding.message;
  for (const Note& note : finding.notes) {
    message += cat('\n', printable(note.file->path()), ':',
                   note.file->position(note.range.begin).line, ": ", note.message);
  }
  return message;
}

void writeJson(OStream& json, const Diagnostic& finding) {
  const Position at = finding.file->position(finding.range.begin);
  json.object([&] {
    json.attribute("rule", jsonText(finding.rule));
    json.attribute("severity", jsonText(nameOf(finding.severity)));
    json.attribute("path", jsonText(finding.file->path()));
    json.attribute("line", at.line);
    json.attribute("column", at.column);
    json.attribute("end_line", endLineOf(finding));
    json.attribute("message", jsonText(finding.message));
  });
}

void writeCodeQuality(OStream& json, const Diagnostic& finding, const std::string& fingerprint) {
  constexpr const char* kSeverities[] = {"info", "major", "critical"};
  json.object([&] {
    json.attribute("description", jsonText(finding.message));
    json.attribute("check_name", jsonText(finding.rule));
    json.attribute("fingerprint", fingerprint);
    json.attribute("severity", kSeverities[static_cast<int>(finding.severity)]);
    json.attributeObject("location", [&] {
      json.attribute("path", jsonText(relativePath(finding.file->path(), ".")));
      json.attributeObject("lines", [&] {
        json.attribute("begin", finding.file->position(finding.range.begin).line);
        json.attribute("end", endLineOf(finding));
      });
    });
  });
}

/// A runner obeys any line that starts with ::, so nothing of a script's may end a line or a field.
std::string escapeForRunner(std::string_view text, std::string_view separators = "") {
  std::string escaped;
  for (const char c : text) {
    const bool isSpecial = c == '%' || c == '\n' || c == '\r' || contains(separators, {&c, 1});
    escaped += isSpecial ? "%" + llvm::toHex(llvm::StringRef(&c, 1)) : std::string(1, c);
  }
  return escaped;
}

std::string annotation(const Diagnostic& finding) {
  const Position at = finding.file->position(finding.range.begin);
  const std::string path = printable(relativePath(finding.file->path(), "."));
  return cat("::", finding.severity == Severity::Note ? "notice" : nameOf(finding.severity),
             " file=", escapeForRunner(path, ":,"), ",line=", at.line,
             ",endLine=", endLineOf(finding),
             at.line == endLineOf(finding) ? cat(",col=", at.column) : "", ",title=", finding.rule,
             "::", escapeForRunner(messageWithNotes(finding)), '\n');
}

}  // namespace

std::string render(const Diagnostics& findings, Format format, Colour colour) {
  switch (format) {
    case Format::Text: return renderText(findings, colour);
    case Format::Sarif: return renderSarif(findings);
    case Format::GitHub: {
      std::string text;
      for (const Diagnostic& finding : findings) text += annotation(finding);
      return text;
    }
    case Format::GitLab:
      return jsonDocument([&](OStream& json) {
        const auto prints = fingerprints(findings, ".");
        json.array([&] {
          for (size_t i = 0; i < findings.size(); ++i)
            writeCodeQuality(json, findings[i], prints[i]);
        });
      });
    case Format::Json: break;
  }
  return jsonDocument([&](OStream& json) {
    json.array([&] {
      for (const Diagnostic& finding : findings) writeJson(json, finding);
    });
  });
}

}  // namespace rc::lint

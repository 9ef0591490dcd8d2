#include "lint/sarif.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "lint/baseline.h"
#include "lint/json_text.h"
#include "lint/manual.h"

namespace rc::lint {
namespace {

using llvm::json::Array;
using llvm::json::Object;

std::string uriOf(const SourceFile& file) {
  std::string uri;
  for (const char c : relativePath(file.path(), ".")) {
    const bool isPlain = llvm::isAlnum(c) || contains("/-._~", {&c, 1});
    uri += isPlain ? std::string(1, c) : "%" + llvm::toHex(llvm::StringRef(&c, 1));
  }
  return uri;
}

/// In a SARIF message, braces are placeholders and brackets are links.
Object message(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '{' || c == '}') escaped += c;
    if (c == '[' || c == ']') escaped += '\\';
    escaped += c;
  }
  return Object{{"text", jsonText(escaped)}};
}

Object region(const SourceFile& file, SourceRange range) {
  // Columns count characters, so only the first byte of each does.
  const auto columnAt = [&](uint32_t offset, Position at) {
    return 1 + std::ranges::count_if(file.text({offset - (at.column - 1), offset}),
                                     [](char c) { return (c & 0xC0) != 0x80; });
  };
  const Position begin = file.position(range.begin);
  const Position end = file.position(range.end);
  return Object{{"startLine", begin.line},
                {"startColumn", columnAt(range.begin, begin)},
                {"endLine", end.line},
                {"endColumn", columnAt(range.end, end)}};
}

Object artifact(const SourceFile& file) { return Object{{"uri", uriOf(file)}}; }

Object location(const SourceFile& file, SourceRange range) {
  return Object{{"physicalLocation",
                 Object{{"artifactLocation", artifact(file)}, {"region", region(file, range)}}}};
}

Object describe(const Rule& rule) {
  return Object{{"id", jsonText(rule.name)},
                {"shortDescription", message(rule.summary)},
                {"fullDescription", message(rule.explanation)},
                {"help", message(explain(rule))},
                {"defaultConfiguration", Object{{"level", jsonText(nameOf(rule.severity))}}}};
}

Object fix(const SourceFile& file, const Replacement& suggestion) {
  Object replacement{{"deletedRegion", region(file, suggestion.range)},
                     {"insertedContent", Object{{"text", jsonText(suggestion.text)}}}};
  Object change{{"artifactLocation", artifact(file)},
                {"replacements", Array{std::move(replacement)}}};
  const std::string_view text = trim(suggestion.text);
  return Object{{"description", message(text.empty() ? "Remove it" : cat("Write ", quote(text)))},
                {"artifactChanges", Array{std::move(change)}}};
}

Object result(const Diagnostic& finding, const std::string& fingerprint) {
  Object entry{{"ruleId", jsonText(finding.rule)},
               {"level", jsonText(nameOf(finding.severity))},
               {"message", message(finding.message)},
               {"locations", Array{location(*finding.file, finding.range)}},
               {"partialFingerprints", Object{{"statement/v1", fingerprint}}}};
  if (const auto rule = findRule(finding.rule)) entry["ruleIndex"] = *rule - allRules().data();
  Array related;
  for (const Note& note : finding.notes) {
    Object place = location(*note.file, note.range);
    place["id"] = static_cast<int64_t>(related.size());
    place["message"] = message(note.message);
    related.emplace_back(std::move(place));
  }
  if (!related.empty()) entry["relatedLocations"] = std::move(related);
  if (finding.suggestion) entry["fixes"] = Array{fix(*finding.file, *finding.suggestion)};
  return entry;
}

}  // namespace

std::string renderSarif(const Diagnostics& findings) {
  Array rules;
  for (const Rule& rule : allRules()) rules.emplace_back(describe(rule));
  Array results;
  const auto prints = fingerprints(findings, ".");
  for (size_t i = 0; i < findings.size(); ++i) results.emplace_back(result(findings[i], prints[i]));

  Object driver{{"name", "rclint"}, {"version", RC_VERSION}, {"rules", std::move(rules)}};
  Object run{{"tool", Object{{"driver", std::move(driver)}}},
             {"columnKind", "unicodeCodePoints"},
             {"results", std::move(results)}};
  return jsonDocument([&](llvm::json::OStream& json) {
    json.value(Object{{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                      {"version", "2.1.0"},
                      {"runs", Array{std::move(run)}}});
  });
}

}  // namespace rc::lint

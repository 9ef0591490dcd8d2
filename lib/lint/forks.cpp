#include "lint/forks.h"

#include <algorithm>
#include <cctype>

#include "lint/shell_script.h"

namespace rc::lint {
namespace {

namespace rule = language::rule;

bool isPlainName(std::string_view word) {
  return std::ranges::all_of(word, [](unsigned char c) { return std::isalnum(c) || c == '_'; });
}

bool wasRetired(std::string_view user, int api) {
  for (int earlier = language::kOldestApi; earlier < api; ++earlier) {
    if (language::Ids(earlier).decode(user)) return true;
  }
  return false;
}

bool looksLikeAddition(const Diagnostic& finding, int api) {
  const std::string_view word = finding.file->text(finding.range);
  if (finding.rule == rule::kUnknownKeyword) {
    return isPlainName(word) && !finding.suggestion && !isShortLivedTool(word);
  }
  if (finding.rule == rule::kKeywordNotInApi) {
    // It may have been taken from a later release, or have gone only in this level's last one.
    const language::Keyword* keyword = language::findKeyword(word);
    return !keyword || api < keyword->firstApi() || api == keyword->lastApi + 1;
  }
  if (finding.rule == rule::kUnknownUserOrGroup) return isPlainName(word) && !wasRetired(word, api);
  return finding.rule == rule::kInvalidArgument && word.starts_with("--");
}

}  // namespace

void allowForForks(const Project& project, Diagnostics& findings) {
  std::erase_if(findings, [&](const Diagnostic& finding) {
    return (finding.rule == rule::kUnknownKeyword || finding.rule == rule::kKeywordNotInApi) &&
           std::ranges::count(project.subject().config.keywords, finding.file->text(finding.range));
  });

  const bool isReleased = project.device().properties.get("ro.build.tags") == "release-keys" &&
                          project.subject().root.has("/");
  if (!isReleased || project.api() != project.subject().levels.least) return;
  for (Diagnostic& finding : findings) {
    if (!looksLikeAddition(finding, project.api())) continue;
    finding.severity = Severity::Note;
    finding.message += " (unless this firmware's own init knows it)";
  }
}

}  // namespace rc::lint

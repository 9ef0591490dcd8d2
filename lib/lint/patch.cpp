#include "lint/patch.h"

#include <llvm/Support/raw_ostream.h>

#include <algorithm>

namespace rc::lint {
namespace {

std::vector<std::string_view> linesWithEnds(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1));
    text.remove_prefix(lines.back().size());
  }
  return lines;
}

/// Quoted as in C, unless it is plain.
std::string nameForPatch(const std::string& path) {
  if (printable(path) == path && path.find_first_of(" \"") == std::string::npos) return path;
  std::string escaped;
  llvm::raw_string_ostream(escaped).write_escaped(path);
  return cat('"', escaped, '"');
}

struct DiffLine {
  char sign;
  std::string_view text;
};

/// A fix changes a line or adds one, so looking one line ahead is enough to get in step again.
std::vector<DiffLine> align(const FixedFile& file) {
  const auto before = linesWithEnds(file.before);
  const auto after = linesWithEnds(file.after);
  std::vector<DiffLine> lines;
  for (size_t i = 0, j = 0; i < before.size() || j < after.size();) {
    const auto reappears = [&](size_t ahead) {
      return i < before.size() && j + ahead < after.size() && before[i] == after[j + ahead];
    };
    if (reappears(0)) {
      lines.push_back({' ', before[i++]});
      ++j;
      continue;
    }
    if (i < before.size() && !reappears(1)) lines.push_back({'-', before[i++]});
    if (j < after.size()) lines.push_back({'+', after[j++]});
  }
  return lines;
}

}  // namespace

std::string unifiedDiff(const std::string& path, const FixedFile& file) {
  constexpr size_t kContext = 3;
  const std::vector<DiffLine> lines = align(file);
  std::vector<bool> shown(lines.size());
  for (size_t i = 0; i < lines.size(); ++i) {
    if (lines[i].sign == ' ') continue;
    std::fill(shown.begin() + static_cast<ptrdiff_t>(i - std::min(i, kContext)),
              shown.begin() + static_cast<ptrdiff_t>(std::min(i + kContext + 1, lines.size())),
              true);
  }

  std::string diff = cat("--- ", nameForPatch(path), "\n+++ ", nameForPatch(path), '\n');
  size_t oldLine = 1;
  size_t newLine = 1;
  for (size_t i = 0; i < lines.size(); ++i, ++oldLine, ++newLine) {
    if (!shown[i]) continue;
    const size_t oldStart = oldLine;
    const size_t newStart = newLine;
    std::string hunk;
    for (; i < lines.size() && shown[i]; ++i) {
      const auto& [sign, text] = lines[i];
      hunk += cat(sign, text, text.ends_with('\n') ? "" : "\n\\ No newline at end of file\n");
      oldLine += sign == '+' ? 0 : 1;
      newLine += sign == '-' ? 0 : 1;
    }
    diff += cat("@@ -", oldStart, ',', oldLine - oldStart, " +", newStart, ',', newLine - newStart,
                " @@\n", hunk);
  }
  return diff;
}

}  // namespace rc::lint

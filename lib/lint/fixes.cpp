#include "lint/fixes.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "lint/rule.h"

namespace rc::lint {
namespace {

/// One fix can uncover the next, as each odd space in a line does.
constexpr int kMostPasses = 64;

std::string withReplacements(std::string_view text, std::vector<const Replacement*> replacements) {
  std::ranges::stable_sort(replacements, {}, [](const Replacement* r) { return r->range.begin; });
  std::string result;
  uint32_t done = 0;
  const Replacement* last = nullptr;
  for (const Replacement* replacement : replacements) {
    if (replacement->range.begin < done || (last && last->range == replacement->range)) continue;
    result.append(text.substr(done, replacement->range.begin - done)).append(replacement->text);
    done = replacement->range.end;
    last = replacement;
  }
  return result.append(text.substr(done));
}

std::vector<std::string_view> linesWithEnds(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1));
    text.remove_prefix(lines.back().size());
  }
  return lines;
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

bool hasSafeFix(const Diagnostic& finding) {
  if (!finding.suggestion) return false;
  // A character that looks like a space or like nothing is never meant, whichever rule it trips.
  const std::string_view old = finding.file->text(finding.suggestion->range);
  const auto isAscii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
  if (!old.empty() && std::ranges::none_of(old, isAscii) &&
      trim(finding.suggestion->text).empty()) {
    return true;
  }
  const auto rule = findRule(finding.rule);
  return rule && (*rule)->fixes;
}

Expected<std::map<std::string, FixedFile>> planFixes(std::span<const Subject> subjects,
                                                     const Settings& settings, Overlay overlay) {
  std::map<std::string, FixedFile> fixed;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    const auto analysis = analyse(subjects, settings, overlay);
    if (!analysis) return Failure(analysis.error());
    std::map<std::string, std::vector<const Replacement*>> replacements;
    for (const Diagnostic& finding : analysis->findings) {
      if (!hasSafeFix(finding)) continue;
      const std::string& path = finding.file->path();
      if (!fixed.contains(path))
        fixed[path] = {cat(finding.file->text()), cat(finding.file->text())};
      replacements[path].push_back(&*finding.suggestion);
    }
    if (replacements.empty()) break;
    for (const auto& [path, list] : replacements) {
      overlay[path] = fixed[path].after = withReplacements(fixed[path].after, list);
    }
  }
  return fixed;
}

Expected<void> writeFixed(const std::string& path, const FixedFile& file) {
  llvm::SmallString<256> real;
  struct stat status {};
  if (llvm::sys::fs::real_path(path, real) || ::stat(real.c_str(), &status) != 0) {
    return failErrno("cannot fix ", quote(path));
  }
  const std::string target(real);
  const std::string current = readFile(target).value_or("");
  if (current == file.after) return {};  // It was reached by another name too.
  if (current != file.before) return fail(quote(path), " has changed meanwhile, and is left alone");

  const mode_t mode = status.st_mode & 07777;
  RC_TRY(replaceFile(target, file.after, mode, Durability::Synced));
  // Only root may give a file away, and anyone else owns it as after any editor's save.
  std::ignore = ::chown(target.c_str(), status.st_uid, status.st_gid);
  if (::chmod(target.c_str(), mode) != 0) return failErrno("cannot keep the mode of ", quote(path));
  return {};
}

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

  std::string diff = cat("--- ", printable(path), "\n+++ ", printable(path), '\n');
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

#include "lint/fixes.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include "language/rule_names.h"
#include "lint/rule.h"

namespace rc::lint {
namespace {

/// One fix can uncover the next, as each odd space in a line does.
constexpr int kMostPasses = 200;
/// Each takes as long as the whole check.
constexpr int kMostTrials = 100;

using Fixes = std::vector<const Diagnostic*>;

/// The findings are all in one file.
std::string fixedText(Fixes findings) {
  std::ranges::stable_sort(findings, {},
                           [](const Diagnostic* each) { return each->suggestion->range.begin; });
  const std::string_view text = findings.front()->file->text();
  std::string result;
  std::optional<SourceRange> last;
  uint32_t done = 0;
  for (const Diagnostic* finding : findings) {
    const auto& [range, replacement] = *finding->suggestion;
    if (range.begin < done || last == range) continue;
    result.append(text.substr(done, range.begin - done)).append(replacement);
    done = range.end;
    last = range;
  }
  return result.append(text.substr(done));
}

/// A character that looks like a space or like nothing is never meant, whichever rule it trips.
bool mendsStrayCharacter(const Diagnostic& finding) {
  const std::string_view old = finding.file->text(finding.suggestion->range);
  const auto isAscii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
  return !old.empty() && std::ranges::none_of(old, isAscii) &&
         trim(finding.suggestion->text).empty();
}

/// Such a fix is always made, even if the line then shows another mistake.
bool revivesLine(const Diagnostic* finding) {
  return finding->rule == language::rule::kUnbracedProperty || mendsStrayCharacter(*finding);
}

bool addsNothing(const Diagnostics& before, const Diagnostics& after) {
  const auto kindsOf = [](const Diagnostics& findings) {
    std::multiset<std::tuple<std::string_view, std::string_view, Severity>> kinds;
    for (const Diagnostic& each : findings)
      kinds.emplace(each.file->path(), each.rule, each.severity);
    return kinds;
  };
  return std::ranges::includes(kindsOf(before), kindsOf(after));
}

/// Those of `fixes` whose own statement gained no finding when all were made. They are in the order
/// of their files and places.
Fixes sparingTheirStatements(const Fixes& fixes, const Diagnostics& before,
                             const Diagnostics& after) {
  using Rules = std::map<std::pair<std::string_view, size_t>, std::set<std::string_view>>;
  const auto rulesByStatement = [](const Diagnostics& findings) {
    Rules rules;
    for (const Diagnostic& each : findings)
      rules[{each.file->path(), each.statement.begin}].insert(each.rule);
    return rules;
  };
  Rules had = rulesByStatement(before);
  Rules has = rulesByStatement(after);

  Fixes sparing;
  const Diagnostic* previous = nullptr;
  ptrdiff_t growth = 0;
  ptrdiff_t shift = 0;  // The growth before this statement.
  for (const Diagnostic* fix : fixes) {
    const std::string_view path = fix->file->path();
    if (!previous || previous->file->path() != path) shift = growth = 0;
    if (previous && previous->statement != fix->statement) shift = growth;
    const size_t begin = fix->statement.begin;
    if (std::ranges::includes(had[{path, begin}], has[{path, begin + shift}]))
      sparing.push_back(fix);
    const auto& [range, text] = *fix->suggestion;
    growth += std::ssize(text) - (range.end - range.begin);
    previous = fix;
  }
  return sparing;
}

class Planner {
 public:
  Planner(std::span<const Subject> subjects, const Settings& settings, Overlay overlay)
      : subjects_(subjects), settings_(settings), overlay_(std::move(overlay)) {}

  Expected<std::map<std::string, FixedFile>> run() {
    for (int pass = 0; pass <= kMostPasses; ++pass) {
      const auto analysis = analyse(subjects_, settings_, overlay_);
      if (!analysis) return Failure(analysis.error());
      const auto chosen = choose(analysis->findings);
      if (!chosen) return Failure(chosen.error());
      if (chosen->empty()) return std::move(fixed_);
      overlay_ = overlayWith(*chosen);
      for (const Diagnostic* fix : *chosen) {
        const std::string& path = fix->file->path();
        if (!fixed_.contains(path)) fixed_[path].before = fix->file->text();
      }
      for (auto& [path, file] : fixed_) file.after = overlay_.at(path);
    }
    return fail("nothing was fixed, as a line needs more than ", kMostPasses, " fixes");
  }

 private:
  Expected<Fixes> choose(const Diagnostics& findings) const {
    Fixes all;
    for (const Diagnostic& finding : findings) {
      if (hasSafeFix(finding)) all.push_back(&finding);
    }
    Fixes chosen;
    std::ranges::copy_if(all, std::back_inserter(chosen), revivesLine);
    if (!chosen.empty() || all.empty()) return chosen;

    const auto outcome = analyse(subjects_, settings_, overlayWith(all));
    if (!outcome) return Failure(outcome.error());
    if (addsNothing(findings, outcome->findings)) return all;
    int trials = kMostTrials;
    RC_TRY(addHarmless(sparingTheirStatements(all, findings, outcome->findings), findings, chosen,
                       trials));
    return chosen;
  }

  /// Adds those that bring up no new finding, halving the candidates to find any that do.
  Expected<void> addHarmless(std::span<const Diagnostic* const> candidates,
                             const Diagnostics& findings, Fixes& chosen, int& trials) const {
    if (candidates.empty() || --trials < 0) return {};
    Fixes tried = chosen;
    tried.insert(tried.end(), candidates.begin(), candidates.end());
    const auto outcome = analyse(subjects_, settings_, overlayWith(tried));
    if (!outcome) return Failure(outcome.error());
    if (addsNothing(findings, outcome->findings)) {
      chosen = std::move(tried);
      return {};
    }
    if (candidates.size() == 1) return {};
    RC_TRY(addHarmless(candidates.first(candidates.size() / 2), findings, chosen, trials));
    return addHarmless(candidates.subspan(candidates.size() / 2), findings, chosen, trials);
  }

  Overlay overlayWith(const Fixes& fixes) const {
    std::map<std::string_view, Fixes> byPath;
    for (const Diagnostic* fix : fixes) byPath[fix->file->path()].push_back(fix);
    Overlay overlay = overlay_;
    for (const auto& [path, list] : byPath) overlay[std::string(path)] = fixedText(list);
    return overlay;
  }

  std::span<const Subject> subjects_;
  const Settings& settings_;
  Overlay overlay_;
  std::map<std::string, FixedFile> fixed_;
};

}  // namespace

bool hasSafeFix(const Diagnostic& finding) {
  if (!finding.suggestion) return false;
  if (mendsStrayCharacter(finding)) return true;
  const auto rule = findRule(finding.rule);
  return rule && (*rule)->fixes;
}

Expected<std::map<std::string, FixedFile>> planFixes(std::span<const Subject> subjects,
                                                     const Settings& settings, Overlay overlay) {
  return Planner(subjects, settings, std::move(overlay)).run();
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

}  // namespace rc::lint

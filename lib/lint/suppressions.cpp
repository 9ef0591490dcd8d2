#include "lint/suppressions.h"

#include <string.h>

#include <algorithm>
#include <map>

#include "syntax/parser.h"

namespace rc::lint {
namespace {

constexpr std::string_view kMarker = "rclint:";

constexpr SourceRange kWholeFile{0, UINT32_MAX};

/// A file's path, a rule, and where the range that is covered ends and begins. In this order the
/// statement around a place is the first to end after it, and the whole file comes last.
using Scope = std::tuple<std::string_view, std::string_view, uint32_t, uint32_t>;

struct Suppression {
  Scope scope() const { return {file->path(), file->text(name), covers.end, covers.begin}; }

  const SourceFile* file;
  SourceRange name;    ///< Of the rule, within the comment.
  SourceRange covers;  ///< Where a finding's fault has to start.
};

size_t findMarker(std::string_view text, size_t from) {
  const void* at = ::memmem(text.data() + from, text.size() - from, kMarker.data(), kMarker.size());
  return at ? static_cast<const char*>(at) - text.data() : std::string_view::npos;
}

class Reader {
 public:
  Reader(const SourceFile& file, const language::Dialect& dialect) : file_(file) {
    syntax::parse(file, dialect.lexicon()).forEachStatement([&](const auto& statement) {
      statements_.push_back(statement.range());
    });
  }

  /// Reads the comment whose marker is at `at`, unless that is within a statement. Returns where
  /// the next could be.
  uint32_t read(uint32_t at, std::vector<Suppression>& suppressions, Diagnostics& findings) const {
    const auto next = std::ranges::upper_bound(statements_, at, {}, &SourceRange::begin);
    const SourceRange line = file_.line(file_.position(at).line);
    const SourceRange* before = next == statements_.begin() ? nullptr : &*(next - 1);
    if ((before && before->end > at) || !trim(file_.text({line.begin, at})).ends_with('#'))
      return at + 1;

    std::string_view rest = trim(file_.text({at + uint32_t{kMarker.size()}, line.end}));
    const bool forFile = consumePrefix(rest, "disable-file=");
    if (!forFile && !consumePrefix(rest, "disable=")) {
      const SourceRange comment{at, line.end};
      findings.push_back({kUnusedSuppression, Severity::Note, &file_, comment, comment,
                          "this suppresses nothing: write disable=RULE or disable-file=RULE"});
      return line.end;
    }
    const SourceRange covers = forFile || !before          ? kWholeFile
                               : before->end > line.begin  ? *before
                               : next != statements_.end() ? *next
                                                           : SourceRange{};
    for (const std::string_view item : split(rest, ',')) {
      const auto words = fields(item);
      if (words.empty()) break;
      const auto begin = static_cast<uint32_t>(words[0].data() - file_.text().data());
      suppressions.push_back({&file_, {begin, begin + uint32_t(words[0].size())}, covers});
      if (words.size() > 1) break;  // The rest is the author's reason.
    }
    return line.end;
  }

 private:
  const SourceFile& file_;
  std::vector<SourceRange> statements_;
};

}  // namespace

void applySuppressions(const Project& project, Diagnostics& findings,
                       const std::function<bool(const Rule&)>& wasRun) {
  // By path, since a source that is installed twice is read twice.
  std::map<std::string_view, std::vector<Suppression>> byPath;
  const auto gather = [&](const SourceFile& file) {
    size_t at = findMarker(file.text(), 0);
    if (at == std::string_view::npos || byPath.contains(file.path())) return;
    const Reader reader(file, project.dialect());
    while (at != std::string_view::npos) {
      at = findMarker(file.text(),
                      reader.read(static_cast<uint32_t>(at), byPath[file.path()], findings));
    }
  };
  for (const Script& script : project.scripts()) gather(script.file());
  for (const SourceFile& file : project.ueventdScripts()) gather(file);

  std::map<Scope, bool> used;
  for (const auto& [path, suppressions] : byPath) {
    for (const Suppression& own : suppressions) used.emplace(own.scope(), false);
  }
  // Each covers all of its file or one statement, so only two can cover a finding.
  std::erase_if(findings, [&](const Diagnostic& finding) {
    const std::string_view path = finding.file->path();
    const uint32_t at = finding.range.begin;
    bool isCovered = false;
    for (const uint32_t endsAfter : {at, kWholeFile.end - 1}) {
      const auto next = used.upper_bound({path, finding.rule, endsAfter, UINT32_MAX});
      if (next == used.end()) continue;
      const auto& [file, rule, end, begin] = next->first;
      if (file == path && rule == finding.rule && begin <= at) isCovered = next->second = true;
    }
    return isCovered;
  });

  for (const auto& [path, suppressions] : byPath) {
    for (const Suppression& own : suppressions) {
      const auto rule = findRule(own.file->text(own.name));
      if (used.at(own.scope()) || (rule && !wasRun(**rule))) continue;
      findings.push_back({kUnusedSuppression, Severity::Note, own.file, own.name, own.name,
                          rule ? cat("there is no ", (*rule)->name, " finding here: remove this")
                               : rule.error().message});
    }
  }
}

}  // namespace rc::lint

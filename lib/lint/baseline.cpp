#include "lint/baseline.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

#include <algorithm>
#include <map>
#include <set>

#include "image/data_files.h"
#include "image/device_tree.h"
#include "image/paths.h"
#include "support/output.h"
#include "syntax/parser.h"

namespace rc::lint {
namespace {

constexpr size_t kDigits = 16;

std::string wordsOf(std::string_view text) { return join(fields(text), " "); }

/// The headers of the sections of whichever file was last asked about.
class Headers {
 public:
  std::string_view above(const Diagnostic& finding) {
    if (std::exchange(file_, finding.file) != finding.file) {
      headers_.clear();
      for (const auto& section : syntax::parse(*file_).sections) {
        if (section.kind != syntax::Section::Kind::Import)
          headers_[section.header.range().begin] = wordsOf(file_->text(section.header.range()));
      }
    }
    const auto next = headers_.upper_bound(finding.range.begin);
    return next == headers_.begin() ? std::string_view() : std::prev(next)->second;
  }

 private:
  const SourceFile* file_ = nullptr;
  std::map<uint32_t, std::string> headers_;  ///< By where they begin.
};

std::string folderOf(const std::string& path) {
  return cat(parentOf(image::absolutePath(path)), '/');
}

}  // namespace

std::string relativePath(const std::string& path, const std::string& folder) {
  const std::string target = image::absolutePath(path);
  const std::string start = image::absolutePath(folder);
  std::string up;
  std::string_view common = start == "/" ? "" : std::string_view(start);
  for (; !image::isWithin(target, common); common = parentOf(common)) up += "../";
  return up + target.substr(std::min(common.size() + 1, target.size()));
}

std::vector<std::string> fingerprints(const Diagnostics& findings, const std::string& folder) {
  std::vector<std::string> prints;
  std::map<uint64_t, size_t> repeats;  // By hash, as an identity can be long.
  Headers headers;
  for (const Diagnostic& finding : findings) {
    const std::string identity =
        cat(finding.rule, '\n', relativePath(finding.file->path(), folder), '\n',
            headers.above(finding), '\n', wordsOf(finding.file->text(finding.statement)), '\n');
    const std::string digits =
        llvm::utohexstr(llvm::xxHash64(cat(identity, repeats[llvm::xxHash64(identity)]++)), true);
    prints.push_back(std::string(kDigits - digits.size(), '0') + digits);
  }
  return prints;
}

Expected<void> writeBaseline(const std::string& path, const Diagnostics& findings) {
  const std::string folder = folderOf(path);
  const auto prints = fingerprints(findings, folder);
  std::set<std::pair<std::string, std::string>> entries;
  for (size_t i = 0; i < findings.size(); ++i) {
    entries.emplace(
        cat(printable(relativePath(findings[i].file->path(), folder)), ' ', findings[i].rule),
        prints[i]);
  }
  std::string text = "# Findings that rclint does not report: fingerprint, file and rule.\n";
  for (const auto& [description, print] : entries) text += cat(print, ' ', description, '\n');
  return writeOutput(path, text);
}

Expected<size_t> applyBaseline(const std::string& path, Diagnostics& findings) {
  const auto text = image::readText(path);
  if (!text) return failFrom(text.error(), "the baseline");
  std::set<std::string_view> accepted;
  for (const std::string_view line : image::contentLines(*text)) {
    const std::string_view print = fields(line).front();
    if (print.size() != kDigits || !std::ranges::all_of(print, llvm::isHexDigit)) {
      return fail(printable(path), ':', std::count(text->data(), line.data(), '\n') + 1, ": ",
                  quote(print), " is no fingerprint: write the baseline again");
    }
    accepted.insert(print);
  }

  const auto prints = fingerprints(findings, folderOf(path));
  Diagnostics fresh;
  for (size_t i = 0; i < findings.size(); ++i) {
    if (!accepted.contains(prints[i])) fresh.push_back(std::move(findings[i]));
  }
  findings = std::move(fresh);
  return prints.size() - findings.size();
}

}  // namespace rc::lint

#include "image/file_contexts.h"

#include <llvm/ADT/STLExtras.h>
#include <re2/re2.h>

#include "image/data_files.h"

namespace rc::image {
namespace {

size_t stemOf(std::string_view pattern) {
  const size_t special = pattern.find_first_of(".^$?*+|[({\\");
  if (special == std::string_view::npos) return pattern.size();
  if (pattern[special] == '|') return 0;
  return contains("?*{", pattern.substr(special, 1)) ? special - 1 : special;
}

bool isPlainPath(std::string_view pattern) {
  for (size_t i = 0; i < pattern.size(); i += pattern[i] == '\\' ? 2 : 1) {
    if (contains(".^$?*+|[({", pattern.substr(i, 1))) return false;
  }
  return true;
}

}  // namespace

std::string_view typeOfContext(std::string_view context) {
  const auto parts = split(context, ':');
  return parts.size() >= 4 ? parts[2] : "";
}

void FileContexts::add(std::string_view text, bool byDevice) {
  for (const std::string_view line : contentLines(text)) {
    const auto words = fields(line);
    // An APEX's own file has patterns that start anywhere, and sources may hold m4.
    if (words.size() < 2 || !(words[0].starts_with('/') || words[0].starts_with("(/"))) continue;
    if (words[0].starts_with("(/.*)")) continue;
    const std::string_view context = words[words[1].starts_with('-') && words.size() > 2 ? 2 : 1];
    entries_.push_back(
        {std::string(words[0]), std::string(typeOfContext(context)), byDevice, stemOf(words[0])});
  }
}

bool FileContexts::Entry::matches(std::string_view path) const {
  if (!path.starts_with(std::string_view(pattern).substr(0, stem))) return false;
  if (!compiled) {
    RE2::Options options(RE2::Latin1);
    options.set_log_errors(false);
    compiled = std::make_shared<RE2>(pattern, options);
  }
  return RE2::FullMatch(path, *compiled);
}

std::optional<FileContexts::Match> FileContexts::lookUp(std::string_view path) const {
  std::optional<Match> best;
  for (const Entry& entry : llvm::reverse(entries_)) {
    if (!entry.matches(path)) continue;
    if (isPlainPath(entry.pattern)) return Match{entry.type, entry.byDevice};
    if (!best) best = Match{entry.type, entry.byDevice};
  }
  return best;
}

}  // namespace rc::image

#include "image/file_contexts.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <re2/re2.h>

#include <algorithm>

#include "image/data_files.h"

namespace rc::image {
namespace {

/// The length of the escape, the set or the character with which `pattern` starts.
size_t atomLength(std::string_view pattern) {
  if (pattern.front() == '\\') return std::min<size_t>(2, pattern.size());
  if (pattern.front() == '{') return std::min(pattern.find('}'), pattern.size() - 1) + 1;
  if (pattern.front() != '[') return 1;
  size_t end = pattern.starts_with("[^") ? 2 : 1;
  do {
    const std::string_view rest = pattern.substr(std::min(end, pattern.size()));
    const size_t name = rest.starts_with("[:") ? rest.find(":]") : std::string_view::npos;
    end += name != std::string_view::npos ? name + 2 : rest.starts_with('\\') ? 2 : 1;
  } while (end < pattern.size() && pattern[end] != ']');
  return std::min(end + 1, pattern.size());
}

/// The runs of plain text outside all groups. It finds none in a pattern that is beyond it.
std::vector<std::string> literalsOf(std::string_view pattern) {
  std::vector<std::string> runs(1);
  if (contains(pattern, "(?")) return {};
  for (int depth = 0; !pattern.empty();) {
    const std::string_view atom = pattern.substr(0, atomLength(pattern));
    pattern.remove_prefix(atom.size());
    const bool isEscape = atom.front() == '\\';
    const bool isClass = isEscape && llvm::isAlnum(atom.back());
    if ((atom == "|" && depth == 0) || (isClass && !contains("bBdDsSwW", atom.substr(1))))
      return {};
    depth += atom == "(" ? 1 : atom == ")" ? -1 : 0;

    const bool isOptional = !pattern.empty() && contains("?*{", pattern.substr(0, 1));
    if (depth == 0 && !isOptional && !isClass && !contains(".^$?*+[){", atom.substr(0, 1))) {
      runs.back() += atom.back();
    } else if (!runs.back().empty()) {
      runs.emplace_back();
    }
  }
  return runs;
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
    auto known = byPattern_.find(words[0]);
    if (known == byPattern_.end()) {
      auto entry = std::make_unique<Entry>(words[0]);
      bucketFor(*entry).push_back(entry.get());
      const std::string_view pattern = entry->pattern;
      known = byPattern_.emplace(pattern, std::move(entry)).first;
    }
    Entry& entry = *known->second;
    entry.type = typeOfContext(context);
    entry.byDevice = byDevice;
    entry.line = ++lines_;
  }
}

/// The longer a literal is, the fewer paths have it, unless many patterns show that it is common.
std::vector<const FileContexts::Entry*>& FileContexts::bucketFor(const Entry& entry) {
  constexpr size_t kFew = 4;
  std::vector<const Entry*>* emptiest = nullptr;
  for (const std::string_view literal : entry.literals) {
    std::vector<const Entry*>& bucket = byLiteral_[literal];
    if (bucket.size() < kFew) return bucket;
    if (!emptiest || bucket.size() < emptiest->size()) emptiest = &bucket;
  }
  return emptiest ? *emptiest : withoutLiterals_;
}

FileContexts::Entry::Entry(std::string_view expression)
    : pattern(expression), literals(literalsOf(expression)), isPlain(isPlainPath(expression)) {
  isLiteral = isPlain && literals.size() == 1;
  std::erase(literals, "");
  std::ranges::stable_sort(literals, std::greater(), &std::string::size);
}

bool FileContexts::Entry::matches(std::string_view path) const {
  if (isLiteral) return path == literals.front();
  if (!std::ranges::all_of(literals, [&](const auto& text) { return contains(path, text); }))
    return false;
  std::call_once(isCompiled, [this] {
    RE2::Options options(RE2::Latin1);
    options.set_log_errors(false);
    compiled = std::make_shared<RE2>(pattern, options);
  });
  return RE2::FullMatch({path.data(), path.size()}, *compiled);
}

std::optional<FileContexts::Match> FileContexts::lookUp(std::string_view path) const {
  std::vector<const Entry*> candidates = withoutLiterals_;
  for (size_t at = 0; at < path.size(); ++at) {
    // Finds each literal with which `rest` starts, the longest first.
    for (std::string_view rest = path.substr(at); !rest.empty();) {
      const auto after = byLiteral_.upper_bound(rest);
      if (after == byLiteral_.begin()) break;
      const auto& [literal, entries] = *std::prev(after);
      const size_t shared = std::ranges::mismatch(rest, literal).in1 - rest.begin();
      if (shared == literal.size())
        candidates.insert(candidates.end(), entries.begin(), entries.end());
      rest = rest.substr(0, std::min(shared, literal.size() - 1));
    }
  }

  std::ranges::sort(candidates, std::greater(),
                    [](const Entry* entry) { return std::pair(entry->isPlain, entry->line); });
  for (const Entry* entry : candidates) {
    if (entry->matches(path)) return Match{entry->type, entry->byDevice};
  }
  return std::nullopt;
}

}  // namespace rc::image

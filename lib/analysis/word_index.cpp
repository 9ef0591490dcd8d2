#include "analysis/word_index.h"

#include "support/text.h"

namespace rc::analysis {
namespace {

/// What a word with a $ has before and after its properties.
std::pair<std::string_view, std::string_view> endsOf(std::string_view word) {
  const size_t close = word.rfind('}');
  return {word.substr(0, word.find('$')),
          close == std::string_view::npos ? "" : word.substr(close + 1)};
}

}  // namespace

bool mayExpandTo(std::string_view word, std::string_view text) {
  if (!contains(word, "$")) return word == text;
  const auto [start, end] = endsOf(word);
  return text.starts_with(start) && text.ends_with(end);
}

void WordIndex::add(std::string_view word, size_t number) {
  if (!contains(word, "$")) return plain_[std::string(word)].push_back(number);
  const auto [start, end] = endsOf(word);
  shapes_.emplace(start.size(), end.size());
  templates_[cat(start, '\0', end)].push_back(number);
}

std::vector<size_t> WordIndex::find(std::string_view text) const {
  std::vector<size_t> numbers;
  const auto gather = [&](const StringMap<std::vector<size_t>>& words, std::string_view key) {
    if (const auto found = words.find(key); found != words.end())
      numbers.insert(numbers.end(), found->second.begin(), found->second.end());
  };
  gather(plain_, text);
  for (const auto& [start, end] : shapes_) {
    if (start <= text.size() && end <= text.size())
      gather(templates_, cat(text.substr(0, start), '\0', text.substr(text.size() - end)));
  }
  return numbers;
}

}  // namespace rc::analysis

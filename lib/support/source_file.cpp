#include "support/source_file.h"

#include <algorithm>

namespace rc {

SourceFile::SourceFile(std::string path, std::string text)
    : path_(std::move(path)), text_(std::move(text)) {
  text_ += '\n';
}

std::string_view SourceFile::text(SourceRange range) const {
  return text().substr(std::min<size_t>(range.begin, text().size()), range.end - range.begin);
}

const std::vector<uint32_t>& SourceFile::lineStarts() const {
  if (lineStarts_.empty()) {
    lineStarts_.reserve(std::ranges::count(text_, '\n') + 1);
    lineStarts_.push_back(0);
    for (size_t at = 0; (at = text().find('\n', at)) != std::string_view::npos;) {
      lineStarts_.push_back(static_cast<uint32_t>(++at));
    }
  }
  return lineStarts_;
}

Position SourceFile::position(uint32_t offset) const {
  const auto& starts = lineStarts();
  const auto next = std::ranges::upper_bound(starts, offset);
  return {static_cast<uint32_t>(next - starts.begin()), offset - next[-1] + 1};
}

SourceRange SourceFile::line(uint32_t number) const {
  const auto& starts = lineStarts();
  const size_t next = std::clamp<size_t>(number, 1, starts.size());
  const uint32_t begin = starts[next - 1];
  auto end = static_cast<uint32_t>(next < starts.size() ? starts[next] - 1 : text().size());
  if (end > begin && text_[end - 1] == '\r') --end;
  return {begin, end};
}

}  // namespace rc

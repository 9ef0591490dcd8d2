#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace rc {

/// Byte offsets into a file; `end` is one past the last byte.
struct SourceRange {
  uint32_t begin = 0;
  uint32_t end = 0;
  bool operator==(const SourceRange&) const = default;
};

/// A physical line and a byte within it, both counted from 1.
struct Position {
  uint32_t line;
  uint32_t column;
};

/// A file's bytes, in no particular encoding. Others point into it, so it stays where it is.
class SourceFile {
 public:
  SourceFile(std::string path, std::string text);
  SourceFile(const SourceFile&) = delete;
  SourceFile& operator=(const SourceFile&) = delete;

  /// As shown to the user: it opens from the working directory.
  const std::string& path() const { return path_; }
  std::string_view text() const { return {text_.data(), text_.size() - 1}; }
  std::string_view text(SourceRange range) const;

  /// The text followed by a newline and a NUL, which is what init's tokenizer is given.
  const char* terminated() const { return text_.c_str(); }

  Position position(uint32_t offset) const;
  /// A line's range, without its line end.
  SourceRange line(uint32_t number) const;

 private:
  const std::vector<uint32_t>& lineStarts() const;

  std::string path_;
  std::string text_;
  mutable std::vector<uint32_t> lineStarts_;  ///< Built on demand: most files draw no message.
};

}  // namespace rc

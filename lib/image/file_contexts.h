#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace re2 {
class RE2;
}

namespace rc::image {

/// "vendor_file" for u:object_r:vendor_file:s0. Empty if the text is no SELinux context.
std::string_view typeOfContext(std::string_view context);

/// The SELinux labels that file_contexts files give to paths.
class FileContexts {
 public:
  struct Match {
    std::string_view type;
    bool byDevice;  ///< It comes from a file other than the platform's own.
  };

  /// As in libselinux, the last line that matches wins, and a plain path wins over any pattern.
  void add(std::string_view text, bool byDevice);
  std::optional<Match> lookUp(std::string_view path) const;

  bool empty() const { return lines_ == 0; }

 private:
  /// A pattern, with what the last line that has it says.
  struct Entry {
    explicit Entry(std::string_view expression);
    bool matches(std::string_view path) const;

    std::string pattern;
    std::vector<std::string> literals;  ///< Text that every path which matches has, longest first.
    bool isPlain;
    bool isLiteral;
    /// Made on demand, since the literals rule out most of a few thousand lines.
    mutable std::shared_ptr<re2::RE2> compiled;
    mutable std::once_flag isCompiled;

    std::string type;
    bool byDevice = false;
    size_t line = 0;
  };

  std::vector<const Entry*>& bucketFor(const Entry& entry);

  size_t lines_ = 0;
  std::unordered_map<std::string_view, std::unique_ptr<Entry>> byPattern_;
  /// Each entry is under one of its literals, if it has any.
  std::map<std::string_view, std::vector<const Entry*>> byLiteral_;
  std::vector<const Entry*> withoutLiterals_;
};

}  // namespace rc::image

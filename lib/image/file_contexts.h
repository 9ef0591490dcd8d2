#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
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

  bool empty() const { return entries_.empty(); }

 private:
  struct Entry {
    std::string pattern;
    std::string type;
    bool byDevice;
    size_t stem;  ///< How much of the pattern is plain text.
    /// Made on demand, since the stem rules out most of a few thousand lines.
    mutable std::shared_ptr<re2::RE2> compiled;

    bool matches(std::string_view path) const;
  };

  std::vector<Entry> entries_;
};

}  // namespace rc::image

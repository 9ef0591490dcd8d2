#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/expected.h"
#include "support/files.h"

namespace rc::image {

/// Absolute, with no empty or `.` parts. `..` stays, as its meaning depends on links.
std::string tidyPath(std::string_view path);

/// A device's file system, held in a folder of the host. Paths are the device's, and neither `..`
/// nor a symbolic link leads out of the folder.
class Root {
 public:
  /// An image without files.
  Root() = default;

  /// Takes a folder as the device sees it from /, or a dump that nests it in system/.
  static Expected<Root> open(const std::string& folder);

  enum class LastLink { Follow, Keep };

  struct Found {
    std::string path;  ///< Without links or `..`.
    std::string hostPath;
    FileKind kind;
  };

  Expected<Found> find(std::string_view path, LastLink lastLink = LastLink::Follow) const;
  bool has(std::string_view path) const { return find(path).has_value(); }

  /// Init opens scripts and .prop files with O_NOFOLLOW, which is LastLink::Keep.
  Expected<std::string> read(std::string_view path, LastLink lastLink = LastLink::Follow) const;

  Expected<std::vector<DirectoryEntry>> list(std::string_view path) const;

  /// The paths of the regular files at any depth below a directory, sorted. Links are not followed.
  std::vector<std::string> filesBelow(std::string_view path) const;

 private:
  std::string hostPathOf(std::string_view path) const;

  std::optional<std::string> folder_;
  /// In a dump, the top-level folders that lie beside system/ and not within it.
  std::vector<std::string> partitions_;
  bool nested_ = false;
};

/// The content of what `find` found, which must be a regular file.
Expected<std::string> readFound(const Root::Found& found);

}  // namespace rc::image

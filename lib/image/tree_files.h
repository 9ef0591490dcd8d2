#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "support/expected.h"
#include "support/string_map.h"

namespace rc::image {

/// The files of some source folders, and the way to them from the paths in their makefiles. Those
/// start at the top of an Android checkout, and where the folders belong in one is not given.
class TreeFiles {
 public:
  struct File {
    std::string hostPath;
    size_t folder;
    size_t nameStart;  ///< Where its path within the folder starts in `hostPath`.

    std::string_view relative() const { return std::string_view(hostPath).substr(nameStart); }
    /// The directory that holds it, in a form that `resolve` takes.
    std::string directory() const;
  };

  /// Hidden files and folders are left out, and so are links to folders.
  static Expected<TreeFiles> list(const std::vector<std::string>& folders);

  const std::vector<File>& all() const { return files_; }

  /// Takes a path of the makefiles as evidence of where its folder belongs. Every tree has
  /// makefiles of the same names, so one of those counts only with its directory.
  void learnFrom(std::string_view path);

  const File* resolve(std::string_view path) const;

  /// Whether a directory of the checkout is, or lies within, one of the folders.
  bool hasDirectory(std::string_view path) const { return !filesBelow(path).empty(); }

  /// The files below a directory, each with the rest of its path.
  std::vector<std::pair<const File*, std::string>> filesBelow(std::string_view path) const;

 private:
  Expected<void> add(const std::string& directory, size_t folder, size_t nameStart);
  /// The files with whose paths `path` ends, the longest first, each with what comes before.
  std::vector<std::pair<const File*, std::string_view>> endsOf(std::string_view path) const;
  bool mayBeAt(size_t folder, std::string_view prefix) const;

  std::vector<File> files_;
  std::map<std::string, std::vector<size_t>, std::less<>> byPath_;  ///< Within their folders.
  std::vector<std::string> folderNames_;
  std::vector<std::map<std::string, size_t, std::less<>>> votes_;  ///< For each folder's place.
};

}  // namespace rc::image

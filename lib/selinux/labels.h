#pragma once

#include <sys/types.h>

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "support/warn.h"

struct selabel_handle;

namespace rc::selinux {

/// While this lives, the files that the process makes get a context, unless that is empty.
class [[nodiscard]] NewFileContext {
 public:
  explicit NewFileContext(const std::string& context);
  NewFileContext(const NewFileContext&) = delete;
  NewFileContext& operator=(const NewFileContext&) = delete;
  ~NewFileContext();

 private:
  bool set_;
};

struct Walk {
  bool recursive = false;
  bool crossFileSystems = false;
  bool skipCredentialEncrypted = false;
  bool force = false;            ///< Also where a digest says that the labels are up to date.
  bool applicationData = false;  ///< Also into the directories that installd labels.
};

/// A SHA-1 of contexts. A directory keeps that of those with which its tree was last labelled.
using Digest = std::array<uint8_t, 20>;

/// The contexts that files should have. Without any file_contexts it labels nothing, so callers
/// need not ask whether there is SELinux.
class Labels {
 public:
  Labels() = default;
  /// A later file outranks an earlier one. Those that do not exist are left out.
  Labels(std::span<const std::string> files, const Warn& warn);
  /// Those of the image that this process is in.
  static Labels ofImage(const Warn& warn);
  /// The same if a policy is loaded, and otherwise none.
  static Labels ifActive(const Warn& warn);

  bool empty() const { return files_.empty(); }

  /// Keeps digests as that level does, and not as the newest.
  void setApi(int api) { api_ = api; }

  /// Empty if there is none. `type` is S_IFDIR or the like. The most specific of the names counts.
  std::string lookup(const std::string& path, mode_t type,
                     std::span<const std::string> aliases = {}) const;
  NewFileContext forNew(const std::string& path, mode_t type) const {
    return NewFileContext(lookup(path, type));
  }

  /// Of all the contexts, and of those that may apply to a directory or below it.
  std::optional<Digest> digest() const;
  std::optional<Digest> digestBelow(const std::string& directory) const;
  bool hasContextsBelow(const std::string& directory) const;

  /// mkdir -p, with each new directory labelled.
  Expected<void> makeDirectories(const std::string& path, mode_t mode = 0755) const;

  /// restorecon. It goes on after a failure, and returns the first. A recursive one passes over the
  /// trees whose contexts have not changed since it last labelled them.
  Expected<void> restore(const std::string& path, Walk walk = {}) const;

 private:
  struct Close {
    void operator()(selabel_handle* handle) const;
  };

  std::vector<std::unique_ptr<selabel_handle, Close>> files_;  ///< The highest rank first.
  std::optional<int> api_;
};

/// Empty if the file has none. A last link is not followed.
std::string contextOf(const std::string& path);

/// Does nothing if `context` is empty, or the file has it already.
Expected<void> relabel(const std::string& path, const std::string& context);

}  // namespace rc::selinux

#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "image/device_tree.h"
#include "lint/config.h"

namespace rc::lint {

/// Scripts that belong to one device and one of its images, as they were found on the host.
struct Subject {
  enum class Kind { File, Tree, Image };

  Kind kind;
  std::string name;
  Config config;
  bool recovery = false;
  image::Inventory inventory;
  image::Levels levels;  ///< What the files show.

  image::Root root;         ///< Of an image.
  image::BuildRules build;  ///< Of a tree.
};

/// What the user has named.
struct Targets {
  std::vector<std::string> paths;
  bool together = false;  ///< The source folders among them are one device's.
  std::string configFile;
  /// The one of `paths` whose text is given instead of read, and which need not exist.
  std::string standardInput;

  // As AOSP's host_init_verifier takes them.
  std::vector<std::string> passwdFiles;
  std::vector<std::string> propertyContexts;
  std::map<std::string, std::string> partitions;
};

/// A file is a subject, and so is a folder. A folder's recovery image is another. Source folders
/// whose makefiles include each other's are one.
Expected<std::vector<Subject>> findSubjects(const Targets& targets);

/// Whether init or ueventd would read a file, rather than some other program that uses `.rc`.
bool isInitScript(const image::InstalledFile& file, const language::Dialect& dialect);
bool isUeventdScript(const image::InstalledFile& file);

}  // namespace rc::lint

#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "support/expected.h"
#include "support/string_map.h"

namespace rc::ueventd {

/// The kernel modules of some directories, as their modules.* files describe them.
class Modules {
 public:
  Modules() = default;
  /// The kernel's command line may give further options, as MODULE.NAME=VALUE.
  explicit Modules(std::span<const std::string> directories, std::string_view commandLine = {});

  /// The modules that serve a device, less those that are blocked.
  std::vector<std::string> matching(const std::string& modalias) const;
  /// Those in modules.load, less those that are blocked.
  std::vector<std::string> listed() const;

  struct Step {
    std::string file;
    std::string options;
    bool required;  ///< A soft dependency is not.
  };
  /// What to insert for a module, in order.
  Expected<std::vector<Step>> stepsFor(const std::string& name) const;
  Expected<void> load(const std::string& name);

 private:
  struct Module {
    std::vector<std::string> files;  ///< Its own, and then those that it needs, the deepest last.
    std::vector<std::string> before;
    std::vector<std::string> after;
    std::string options;
    bool blocked = false;
  };

  void read(const std::string& directory);
  bool isBlocked(const std::string& name) const;
  void collect(const std::string& name, bool required, std::set<std::string>& seen,
               std::vector<Step>& steps) const;

  StringMap<Module> modules_;
  std::vector<std::pair<std::string, std::string>> aliases_;  ///< A pattern, and its module.
  std::vector<std::string> listed_;
  std::set<std::string> loaded_;
};

}  // namespace rc::ueventd

#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "image/device_tree.h"
#include "support/diagnostic.h"

namespace rc::lint {

/// A .rclint.yaml. Its paths have been made absolute.
struct Config {
  /// The path of the nearest one at or above a file or folder. Empty if there is none.
  static std::string find(const std::string& path);
  static Expected<Config> read(const std::string& path);

  bool excludes(const std::string& hostPath) const;

  std::optional<int> api;
  /// The severity of all of a rule's findings, or none if it is switched off.
  std::map<std::string, std::optional<Severity>, std::less<>> rules;
  std::vector<std::string> exclude;
  std::vector<image::DeviceTree::Mapping> install;
  std::string baseline;

  // What the vendor's own platform has, beyond the stock one.
  std::vector<std::string> keywords;
  std::vector<std::string> users;
  std::vector<std::string> services;
  std::vector<std::string> events;
};

}  // namespace rc::lint

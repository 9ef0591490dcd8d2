#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "language/ids.h"
#include "support/expected.h"

namespace rc::selinux {

/// Whether a directory is one of those that hold the packages' data, or lies in one.
bool holdsApplicationData(const std::string& path);

struct PackageOfUser {
  std::string package;
  uint32_t user;
};

/// None unless the file is a package's directory, or lies in one.
std::optional<PackageOfUser> packageOwning(const std::string& path);

/// The contexts of applications' data, which depend on the package and not on the file.
class AppLabels {
 public:
  /// Takes the texts of the seapp_contexts files, the platform's first, and of packages.list.
  AppLabels(std::string_view rules, std::string_view packages, int api);
  /// Those of the image that this process is in.
  static AppLabels ofImage(int api);

  /// `plain` is the context that file_contexts gives. Fails if the package is not installed.
  Expected<std::string> contextOf(const PackageOfUser& owner, const std::string& plain) const;

 private:
  /// A line of seapp_contexts, with its keys in lower case.
  using Rule = std::map<std::string, std::string, std::less<>>;

  struct Package {
    uint32_t uid;
    std::string info;  ///< Its signer's tag and then its traits, in lower case and with colons.
  };

  bool selects(const Rule& rule, std::string_view name, const Package& package) const;

  language::Ids ids_;
  std::vector<Rule> rules_;  ///< Those that give a type, the most specific first.
  std::map<std::string, Package, std::less<>> packages_;
};

}  // namespace rc::selinux

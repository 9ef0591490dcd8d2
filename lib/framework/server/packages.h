#pragma once

#include <optional>
#include <string>
#include <vector>

#include "framework/ids.h"
#include "framework/words.h"

namespace rc::framework {

/// An app, as its manifest declares it.
struct Package {
  std::string name;
  std::string entry;
  std::optional<uid_t> uid;  ///< `scanPackages` gives one to each app that asks for none.
  std::vector<gid_t> groups;
  std::string abi;  ///< Empty if the primary zygote will do.
  bool persistent = false;
  bool home = false;
  bool core = false;
};

struct PackageScan {
  std::vector<Package> packages;
  Words problems;  ///< Why each app that is missing from `packages` was left out.
};

/// Reads */manifest.conf under each folder that exists.
PackageScan scanPackages(const Words& folders);

}  // namespace rc::framework

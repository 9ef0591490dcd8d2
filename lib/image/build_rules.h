#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "image/inventory.h"
#include "image/tree_files.h"
#include "property/rules.h"

namespace rc::image {

/// What a source tree's makefiles and blueprints say about the device.
struct BuildRules {
  static Expected<BuildRules> read(TreeFiles& files);

  struct Value {
    std::string text;
    std::string makefile;
  };

  /// A module that no product of the tree asks for has no variants.
  std::vector<InstalledFile> installed;
  /// From PRODUCT_VENDOR_PROPERTIES and its like.
  std::vector<property::Setting> settings;
  /// Every value that is given to a variable such as PRODUCT_SHIPPING_API_LEVEL.
  std::multimap<std::string, Value, std::less<>> levels;
  /// The makefiles that are included and are not in the tree.
  std::vector<std::string> outsideIncludes;

  /// The packages that products ask for and the tree does not define in a way that we can read.
  std::set<std::string, std::less<>> otherPackages;

  bool hasMakefiles = false;
  /// It is the common part of several devices, whose own trees add to it.
  bool isShared = false;
  bool hasUnreadCopies = false;  ///< PRODUCT_COPY_FILES has entries that only make can expand.
  bool hasOutsidePolicy = false;
  bool hasOutsideIds = false;
};

}  // namespace rc::image

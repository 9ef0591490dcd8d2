#pragma once

#include <map>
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

  bool hasMakefiles = false;
  bool hasOutsidePolicy = false;
  bool hasOutsideIds = false;
};

}  // namespace rc::image

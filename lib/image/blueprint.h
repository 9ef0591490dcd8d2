#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/string_map.h"

/// Android.bp files, read for where their modules install files.
namespace rc::image::blueprint {

struct Module {
  std::string type;
  /// Each top-level property as the strings and booleans that it holds. Those within a map, such
  /// as what one architecture adds, are left out.
  StringMap<std::vector<std::string>> properties;

  const std::vector<std::string>& list(std::string_view name) const;
  std::string_view text(std::string_view name) const;
  bool isTrue(std::string_view name) const { return text(name) == "true"; }
};

/// Never fails: what it cannot read, it passes over.
std::vector<Module> parse(std::string_view text);

}  // namespace rc::image::blueprint

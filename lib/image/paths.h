#pragma once

#include <string>
#include <string_view>

#include "support/paths.h"

/// Taking paths apart by their text alone.
namespace rc::image {

/// Whether `path` is `directory` or lies within it.
inline bool isWithin(std::string_view path, std::string_view directory) {
  return path.starts_with(directory) &&
         (path.size() == directory.size() || path[directory.size()] == '/');
}

/// "vendor" for /vendor/bin/x.
inline std::string_view topDirectory(std::string_view path) {
  if (path.starts_with('/')) path.remove_prefix(1);
  return path.substr(0, path.find('/'));
}

/// A device's path with Android's usual links resolved: /system/vendor/x is /vendor/x.
std::string canonicalPath(std::string_view path);

}  // namespace rc::image

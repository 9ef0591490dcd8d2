#pragma once

#include <unistd.h>

#include <string>
#include <string_view>

namespace rc {

/// What follows the last slash, and what comes before it.
inline std::string_view baseName(std::string_view path) { return path.substr(path.rfind('/') + 1); }
inline std::string_view parentOf(std::string_view path) {
  return path.substr(0, path.find('/') == std::string_view::npos ? 0 : path.rfind('/'));
}

inline bool exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

}  // namespace rc

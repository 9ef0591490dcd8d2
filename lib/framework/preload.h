#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "support/expected.h"

namespace rc::framework {

/// What zygote loads once for all its children. It stays for the life of the process.
class Preloaded {
 public:
  /// Loads each `library NAME` and maps each `resource PATH` of the list, if there is a list.
  Expected<void> load(const std::string& listPath);

  bool done() const { return done_; }
  size_t libraryCount() const { return libraryCount_; }
  size_t resourceCount() const { return resources_.size(); }
  std::optional<std::string_view> resource(const std::string& path) const;

 private:
  Expected<void> mapResource(const std::string& path);

  bool done_ = false;
  size_t libraryCount_ = 0;
  std::map<std::string, std::string_view> resources_;
};

}  // namespace rc::framework

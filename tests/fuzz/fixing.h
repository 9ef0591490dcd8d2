#pragma once

#include <set>

#include "lint/engine.h"

namespace rc::fuzz {

/// rclint --pedantic on the text of one script, which is in no file.
class LoneScript {
 public:
  explicit LoneScript(int api);

  /// It points into this object.
  lint::Analysis analyse(std::string_view text) const;
  /// The rule of each finding.
  std::multiset<std::string> findings(std::string_view text) const;
  /// What --fix makes of it.
  std::string fixed(std::string_view text) const;

 private:
  std::vector<lint::Subject> subjects_;
  lint::Settings settings_;
};

}  // namespace rc::fuzz

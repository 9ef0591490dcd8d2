#pragma once

#include "harness/process.h"
#include "harness/scratch.h"
#include "harness/test.h"

namespace rc::test {

/// A folder of scripts, and the real rclint run in it.
class Folder : public Scratch {
 public:
  /// Writes files in the notation of the rules' examples.
  void layOut(std::string_view example) const;

  /// Copies testdata/lint/tree, which draws no warning.
  void copyTree() const;
  void append(std::string_view name, std::string_view text) const;

  Finished rclint(Strings words) const;

  /// Each finding as "path:line severity rule".
  Strings findings(Strings words = {"."}) const;
};

}  // namespace rc::test

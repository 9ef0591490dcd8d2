#pragma once

#include "image/image.h"

namespace rc::cgroups {

/// What an image's own libprocessgroup expects of init.
struct Release {
  /// Quarterly releases and build flags change this within a level, so it looks into the libraries.
  static Release of(const image::Image& image);

  /// The records of cgroup.rc.
  enum class Records { None, Plain, WithDepth };

  Records records = Records::None;
  bool usesUnified = false;  ///< For the groups of processes, rather than cpuacct.
  bool hasSystemAndApps = false;
  bool isolatesApps = false;  ///< The groups of processes lie in those two.
};

}  // namespace rc::cgroups

#pragma once

#include <map>
#include <string>

#include "support/expected.h"

namespace rc::os {

/// Copies of the shared libraries that this process runs with. Init needs them in the sandbox if
/// rcexec could not be linked statically, as under the sanitizers. Otherwise there are none.
class OwnLibraries {
 public:
  static Expected<OwnLibraries> read();

  /// Writes each to its path in the present root, unless the image has one there.
  Expected<void> install() const;

 private:
  std::map<std::string, std::string> contents_;  ///< By path.
};

}  // namespace rc::os

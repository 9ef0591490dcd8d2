#pragma once

#include <map>
#include <set>

#include "bytecode/inputs.h"
#include "bytecode/program.h"
#include "language/checked_script.h"

namespace rc::bytecode {

/// What goes into a program. Paths are the device's, and the containers keep them in the order in
/// which they are stored, so that the result does not depend on the order of discovery.
struct Contents {
  language::Dialect dialect;
  std::map<std::string, const language::CheckedScript*> units;
  /// Directories all of whose files are among the units.
  std::set<std::string> directories;
  /// What to load. If there is none, it is whatever init loads from an image.
  std::vector<std::string> entries;
  std::map<std::string, Fingerprint> inputs;
};

Expected<std::unique_ptr<Program>> lower(const Contents& contents);

}  // namespace rc::bytecode

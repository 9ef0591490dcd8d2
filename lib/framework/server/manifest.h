#pragma once

#include <string>
#include <vector>

#include "support/expected.h"

namespace rc::framework {

enum class Stage { Bootstrap, Core, Other };

struct Condition {
  enum class Test { FactoryTest, CoreOnly, IsTrue, Equals };
  Test test;
  bool wanted;  ///< True for `if`, false for `unless`.
  std::string property;
  std::string value;
  std::string text;  ///< As it was written.
};

struct ServiceEntry {
  Stage stage;
  std::string name;
  std::string library;  ///< Empty for a built-in service.
  std::vector<Condition> conditions;
};

/// Reads lines of `STAGE NAME [LIBRARY] [if|unless CONDITION]...`, in the order of the file.
Expected<std::vector<ServiceEntry>> readServiceManifest(const std::string& path);

}  // namespace rc::framework

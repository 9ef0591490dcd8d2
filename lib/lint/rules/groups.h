#pragma once

#include <vector>

#include "lint/rule.h"

/// Each file of this folder holds a few related rules, and lists them in one of these.
namespace rc::lint::rules {

std::vector<Rule> arguments();
std::vector<Rule> cycles();
std::vector<Rule> imports();
std::vector<Rule> ordering();
std::vector<Rule> paths();
std::vector<Rule> programs();
std::vector<Rule> properties();
std::vector<Rule> reading();
std::vector<Rule> selinux();
std::vector<Rule> serviceNames();
std::vector<Rule> serviceSetup();
std::vector<Rule> triggers();
std::vector<Rule> unsupported();

}  // namespace rc::lint::rules

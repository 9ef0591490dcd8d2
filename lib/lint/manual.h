#pragma once

#include <string>

#include "lint/rule.h"

/// The rules, described for people.
namespace rc::lint {

/// For --explain.
std::string explain(const Rule& rule);

/// For --list-rules: a line for each.
std::string listRules();

/// docs/rules.md.
std::string rulesManual();

}  // namespace rc::lint

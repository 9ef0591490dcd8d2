#pragma once

#include <string>

#include "syntax/ast.h"

namespace rc::syntax {

/// One JSON line for each statement: {"line", "end_line", "words"}.
std::string statementsAsJson(const Script& script);

}  // namespace rc::syntax

#pragma once

#include "scenario/scenario.h"
#include "syntax/ast.h"

namespace rc::scenario {

struct Mistake {
  SourceRange range;
  std::string message;
};

/// Adds what one statement says.
Expected<void, Mistake> readStatement(const syntax::Statement& statement, Line line,
                                      Scenario& scenario);

}  // namespace rc::scenario

#pragma once

#include "language/fault.h"
#include "support/diagnostic.h"
#include "syntax/ast.h"

namespace rc::language {

/// Gives a fault its place in a file. Its word is counted from the statement's first.
Diagnostic diagnose(const SourceFile& file, const syntax::Statement& statement, const Fault& fault);

}  // namespace rc::language

#pragma once

#include "language/fault.h"
#include "language/keywords.h"
#include "syntax/ast.h"

namespace rc::language {

/// The keyword that `words` start with, if this level has one of the wanted kind with this many
/// arguments. A fault's word is counted from the first of `words`.
Expected<const Keyword*, Fault> resolveKeyword(std::span<const syntax::Word> words,
                                               Keyword::Kind wanted, int api);

/// What is wrong with a line that no section takes.
Fault strayLineFault(const syntax::Statement& statement, bool belowImport, int api);

}  // namespace rc::language

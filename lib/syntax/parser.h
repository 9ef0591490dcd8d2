#pragma once

#include <cstdint>

#include "syntax/ast.h"

namespace rc::syntax {

/// How older inits read the same bytes differently. The defaults are today's.
struct Lexicon {
  bool stickyEscapes = false;  ///< The character after a backslash is then read again: \n is "\nn".
  bool importIsCommand = false;  ///< It does not start a section.
  size_t mostWords = SIZE_MAX;   ///< Further words on a line are ignored.
};

/// Never fails: every file is a script to init, if only one of stray lines.
Script parse(const SourceFile& file, const Lexicon& lexicon = {});

}  // namespace rc::syntax

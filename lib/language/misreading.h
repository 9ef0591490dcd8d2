#pragma once

#include <optional>

#include "support/diagnostic.h"
#include "syntax/ast.h"

/// Text that means one thing to its author and another to init.
namespace rc::language {

/// Why the file as a whole cannot be read: it is UTF-16, or lines of it end in CR alone.
std::optional<Diagnostic> findWrongFormat(const SourceFile& file);

/// Why init stops before the end of the file.
Diagnostic explainCutoff(const SourceFile& file, const syntax::Cutoff& cutoff);

/// A warning for a statement that init accepts although it holds a no-break space or the like.
std::optional<Diagnostic> findMisreading(const SourceFile& file,
                                         const syntax::Statement& statement);

/// If such text is in a statement that init refuses, makes the diagnostic name it as the cause.
void blameMisreading(const syntax::Statement& statement, Diagnostic& diagnostic);

}  // namespace rc::language

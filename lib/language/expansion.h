#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "language/dialect.h"
#include "language/fault.h"
#include "language/keywords.h"
#include "property/store.h"

namespace rc::language {

/// A part of a word in which init replaces ${name} and ${name:-default}.
struct Piece {
  /// Stored in .rcb files. The last three make expansion fail when it reaches them.
  enum class Kind : uint8_t { Text, Property, Unbraced, Unclosed, Nameless };

  Kind kind;
  std::string_view text;  ///< For all but Text, the property's name.
  std::string_view fallback;
};

inline bool mayExpand(std::string_view word) { return word.find('$') != std::string_view::npos; }

/// The pieces point into `word`.
std::vector<Piece> splitTemplate(std::string_view word, const Dialect& dialect);

/// A fault has the rule kUnsetPropertyExpansion unless the template itself is at fault.
Expected<std::string, Fault> expand(std::span<const Piece> pieces,
                                    const property::Store& properties);

inline Expected<std::string, Fault> expand(std::string_view word, const Dialect& dialect,
                                           const property::Store& properties) {
  return expand(splitTemplate(word, dialect), properties);
}

/// Whether init expands word `index` of a statement. Commands are expanded each time they run,
/// and the few options that take properties once, when they are loaded.
bool isExpanded(Op op, size_t index, std::string_view word, size_t wordCount,
                const Dialect& dialect);

}  // namespace rc::language

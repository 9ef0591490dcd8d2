#pragma once

#include <vector>

#include "language/fault.h"
#include "language/keywords.h"
#include "language/operands.h"

namespace rc::language {

/// What a statement's meaning depends on, besides its words.
struct Environment {
  explicit Environment(Dialect levels) : dialect(levels), ids(levels.api) {}

  Dialect dialect;
  Ids ids;
};

/// Checks a statement's words, which have been expanded, and replaces `operands` with their values.
/// After a fault `operands` holds what was read before it. The compiler calls this for a statement
/// whose words are constant, and the interpreter for the rest.
Verdict decode(Op op, Words words, const Environment& environment, std::vector<Operand>& operands);

/// `decode` for an option whose words came from expansion, which keycodes takes as a list.
Verdict decodeExpandedOption(Op op, Words words, const Environment& environment,
                             std::vector<Operand>& operands);

/// Whether init keeps what it had read of an option when it meets a fault, as for a group list.
bool appliesInPart(Op op);

/// Whether init carries out a command in spite of this fault, leaving out the word at fault.
bool runsDespite(Op op, const Fault& fault, const Dialect& dialect);

}  // namespace rc::language

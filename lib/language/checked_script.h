#pragma once

#include <span>
#include <vector>

#include "language/decode.h"
#include "support/diagnostic.h"
#include "syntax/ast.h"

namespace rc::language {

/// A command or option that init keeps.
struct Instruction {
  Op op;
  /// Its words hold properties, or it is a command whose operands are wrong. Either way it is
  /// decoded only when it is reached, and has no operands here.
  bool deferred;
  const syntax::Statement* statement;
  std::span<const Operand> operands;

  /// The keyword and its arguments, without the `onrestart` before them.
  std::span<const syntax::Word> words() const {
    return statement->words.subspan(statement->kind == syntax::Statement::Kind::RestartOption ? 1
                                                                                              : 0);
  }
};

/// property:name=value
struct Condition {
  std::string_view name;
  std::string_view value;
  SourceRange range;
};

struct Action {
  const syntax::Section* section;
  std::string_view event;  ///< Empty if properties alone trigger it.
  std::span<const Condition> conditions;
  std::span<const Instruction> commands;
};

struct Service {
  const syntax::Section* section;
  std::span<const Instruction> options;
  std::span<const Instruction> onrestart;

  const syntax::Word& name() const { return section->header.words[1]; }
  /// The program and its arguments.
  std::span<const syntax::Word> command() const { return section->header.words.subspan(2); }
};

struct Import {
  const syntax::Section* section;

  const syntax::Word& path() const { return section->header.words[1]; }
};

/// What init keeps of a script. It points into the Script that it was made from.
struct CheckedScript {
  std::vector<Action> actions;
  std::vector<Service> services;
  std::vector<Import> imports;
  Arena arena;
};

/// Drops what a device drops when it parses the script, and says why. What depends on properties
/// or on other services is left to the linker.
CheckedScript check(const syntax::Script& script, const Environment& environment,
                    Diagnostics& diagnostics);

}  // namespace rc::language

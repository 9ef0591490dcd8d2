#pragma once

#include <sys/types.h>

#include <string_view>

namespace rc::vm {

/// What the init of an API level gives each process that it starts.
struct ProcessRules {
  int api;

  mode_t umask() const { return api <= 15 ? 0 : 077; }
  bool takesConsoleAsTerminal() const { return api >= 16; }
  /// Before, a program for which the policy has no domain ran in init's.
  bool requiresDomain() const { return api >= 24; }
  /// Whether the variable for a socket or file has `_` for all but letters and digits.
  bool tidiesVariableNames() const { return api >= 26; }
  /// Otherwise a variable that is set twice is there twice, and getenv finds the first.
  bool replacesVariables() const { return api >= 21; }
  /// Empty where it is left to the scripts.
  std::string_view defaultPath() const;
};

}  // namespace rc::vm

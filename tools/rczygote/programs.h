#pragma once

#include <string_view>

#include "framework/runtime.h"
#include "framework/words.h"

namespace rc::framework {

/// One of the programs that rczygote can be. `name` is what it was called, and the result is its
/// exit status.
struct Invocation {
  Runtime& runtime;
  std::string name;
  Words arguments;

  /// Each prints the message, and returns the status for it.
  int failure(const Error& error) const;
  int badUsage(std::string_view message) const;

  /// Prints each line, or the error.
  int finish(const Expected<Words>& lines) const;
};

int appProcessMain(const Invocation& call);
int serviceMain(const Invocation& call);
int serviceManagerMain(const Invocation& call);
int requestMain(const Invocation& call);

}  // namespace rc::framework

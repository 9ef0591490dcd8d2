#pragma once

#include <llvm/Support/CommandLine.h>

#include <string_view>

#include "support/expected.h"

namespace rc {

/// The exit statuses that all tools share.
enum ExitStatus : int { Succeeded = 0, Failed = 1, Unusable = 2 };

/// Parses the options that have been declared in `category`, and answers --help and --version.
/// Returns false after explaining a mistake. From then on, a write that fails is an error and not a
/// signal, and running out of memory ends the tool with a message.
bool parseCommandLine(int argc, const char* const* argv, std::string_view tool,
                      std::string_view overview, llvm::cl::OptionCategory& category);

/// Prints "tool: message" on standard error. If that cannot be written, the work goes on.
void tell(std::string_view tool, std::string_view message);

/// Prints "tool: error: message" and returns the status for bad usage or unreadable input.
ExitStatus giveUp(std::string_view tool, const Error& error);

/// Writes to standard output. A closed pipe or a full disk is an error, not a signal.
Expected<void> print(std::string_view text);

}  // namespace rc

#include "support/command_line.h"

#include <csignal>

#include "support/files.h"

namespace rc {

bool parseCommandLine(int argc, const char* const* argv, std::string_view tool,
                      std::string_view overview, llvm::cl::OptionCategory& category) {
  std::signal(SIGPIPE, SIG_IGN);
  llvm::cl::SetVersionPrinter(
      [tool](llvm::raw_ostream& out) { out << tool << " " RC_VERSION "\n"; });
  llvm::cl::HideUnrelatedOptions(category);
  return llvm::cl::ParseCommandLineOptions(argc, argv, overview, &llvm::errs());
}

ExitStatus giveUp(std::string_view tool, const Error& error) {
  llvm::errs() << cat(tool, ": error: ", error.message, '\n');
  return Unusable;
}

Expected<void> print(std::string_view text) {
  const auto written = writeAll(STDOUT_FILENO, text);
  if (!written) return failFrom(written.error(), "standard output");
  return {};
}

}  // namespace rc

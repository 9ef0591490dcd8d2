#include "support/command_line.h"

#include <fcntl.h>
#include <llvm/Support/ErrorHandling.h>

#include <csignal>
#include <cstdlib>
#include <new>

#include "support/files.h"
#include "support/paths.h"

namespace rc {
namespace {

/// Allocates nothing.
[[noreturn]] void die(std::string_view why) {
  const std::string_view tool = program_invocation_short_name;
  for (const std::string_view piece : {tool, std::string_view(": error: "), why, {"\n"}})
    std::ignore = ::write(STDERR_FILENO, piece.data(), piece.size());
  std::_Exit(Unusable);
}

/// The next file to be opened would take the number of a closed stream, and get what is meant for
/// that. The stand-in faces the wrong way, so that using it still fails.
void reserveClosedStreams() {
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(fd, F_GETFD) < 0) ::open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

void failGracefully() {
  reserveClosedStreams();
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, [](int) {});  // Unlike SIG_IGN, a handler is not passed on to programs.
  std::set_new_handler([] { die("out of memory"); });
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { die("out of memory"); });
  // This is how LLVM says that --help or --version could not be written.
  llvm::install_fatal_error_handler([](void*, const char* why, bool) { die(why); });
}

}  // namespace

bool parseCommandLine(int argc, const char* const* argv, std::string_view tool,
                      std::string_view overview, llvm::cl::OptionCategory& category) {
  failGracefully();
  llvm::cl::SetVersionPrinter(
      [tool](llvm::raw_ostream& out) { out << tool << " " RC_VERSION "\n"; });
  llvm::cl::HideUnrelatedOptions(category);
  // LLVM would read more arguments from the FILE of an @FILE, whatever kind of file that is.
  std::vector<std::string> words(argv, argv + argc);
  std::vector<const char*> pointers;
  for (std::string& word : words) {
    if (word.starts_with('@') && exists(word.substr(1))) word.insert(0, "./");
    pointers.push_back(word.c_str());
  }
  return llvm::cl::ParseCommandLineOptions(argc, pointers.data(), overview, &llvm::errs());
}

void tell(std::string_view tool, std::string_view message) {
  std::ignore = writeAll(STDERR_FILENO, cat(tool, ": ", message, '\n'));
}

ExitStatus giveUp(std::string_view tool, const Error& error) {
  tell(tool, "error: " + error.message);
  return Unusable;
}

Expected<void> print(std::string_view text) {
  const auto written = writeAll(STDOUT_FILENO, text);
  if (!written) return failFrom(written.error(), "standard output");
  return {};
}

}  // namespace rc

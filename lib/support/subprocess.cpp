#include "support/subprocess.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include <array>

#include "support/files.h"

namespace rc {
namespace {

constexpr size_t kMostOutput = size_t{64} << 10;

struct Stream {
  UniqueFd reader;
  UniqueFd writer;
  std::string text;

  Expected<void> open() {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) return failErrno("cannot make a pipe");
    reader.reset(ends[0]);
    writer.reset(ends[1]);
    return {};
  }

  bool openTerminal() {
    int locked = 0;
    unsigned number = 0;
    reader.reset(::open("/dev/ptmx", O_RDWR | O_NOCTTY | O_CLOEXEC));
    if (reader && ::ioctl(reader.get(), TIOCSPTLCK, &locked) == 0 &&
        ::ioctl(reader.get(), TIOCGPTN, &number) == 0)
      writer.reset(::open(cat("/dev/pts/", number).c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC));
    return static_cast<bool>(writer);
  }

  void readSome() {
    std::array<char, 4096> buffer{};
    const ssize_t got = ::read(reader.get(), buffer.data(), buffer.size());
    if (got <= 0) return reader.reset();
    if (text.size() < kMostOutput) text.append(buffer.data(), got);
  }
};

Expected<void> become(const std::vector<std::string>& command,
                      const std::function<Expected<void>()>& prepare) {
  if (const auto nothing = openFile("/dev/null", O_RDONLY)) ::dup2(nothing->get(), STDIN_FILENO);
  if (prepare) RC_TRY(prepare());
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  ::execv(words.front(), words.data());
  return failErrno("cannot execute it");
}

/// Returns the status of waitpid. If `out` is not open, all goes to `err`.
Expected<int> run(const std::vector<std::string>& command,
                  const std::function<Expected<void>()>& prepare, Stream& out, Stream& err) {
  const pid_t child = ::fork();
  if (child < 0) return failErrno("cannot fork");
  if (child == 0) {
    ::dup2((out.writer ? out : err).writer.get(), STDOUT_FILENO);
    ::dup2(err.writer.get(), STDERR_FILENO);
    std::ignore = writeAll(STDERR_FILENO, become(command, prepare).error().message);
    ::_exit(127);
  }

  out.writer.reset();
  err.writer.reset();
  while (out.reader || err.reader) {
    std::array<pollfd, 2> ready = {{{out.reader.get(), POLLIN}, {err.reader.get(), POLLIN}}};
    ::poll(ready.data(), ready.size(), -1);
    if (ready[0].revents != 0) out.readSome();
    if (ready[1].revents != 0) err.readSome();
  }
  int status = 0;
  if (::waitpid(child, &status, 0) != child) return failErrno("cannot wait for a child");
  return status;
}

Expected<int> runInto(const std::vector<std::string>& command, Stream& output) {
  if (!output.openTerminal()) RC_TRY(output.open());
  Stream none;
  return run(command, {}, none, output);
}

Failure failureOf(const std::vector<std::string>& command, int status, Stream& err) {
  std::erase(err.text, '\r');
  return fail(quote(command.front()),
              WIFEXITED(status) ? cat(" ended with status ", WEXITSTATUS(status))
                                : cat(" was killed by signal ", WTERMSIG(status)),
              err.text.empty() ? "" : ": ", printable(trim(err.text)));
}

}  // namespace

Expected<std::string> runToEnd(const std::vector<std::string>& command,
                               const std::function<Expected<void>()>& prepare) {
  Stream out;
  Stream err;
  RC_TRY(out.open());
  RC_TRY(err.open());
  const auto status = run(command, prepare, out, err);
  RC_TRY(status);
  if (*status != 0) return failureOf(command, *status, err);
  return std::move(out.text);
}

Expected<void> runOnTerminal(const std::vector<std::string>& command) {
  Stream output;
  const auto status = runInto(command, output);
  RC_TRY(status);
  if (*status != 0) return failureOf(command, *status, output);
  return {};
}

Expected<int> statusOf(const std::vector<std::string>& command) {
  Stream output;
  const auto status = runInto(command, output);
  RC_TRY(status);
  if (!WIFEXITED(*status)) return failureOf(command, *status, output);
  return WEXITSTATUS(*status);
}

}  // namespace rc

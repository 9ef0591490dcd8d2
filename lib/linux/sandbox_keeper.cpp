#include "linux/sandbox_keeper.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>

#include <array>
#include <csignal>

#include "linux/sink.h"
#include "support/files.h"

namespace rc::os {
namespace {

/// Copies a pipe to a file, and blocks on neither.
class Relay {
 public:
  Relay(UniqueFd source, UniqueFd destination)
      : source_(std::move(source)), sink_(std::move(destination), Sink::WhenFull::Drop, kChunk) {
    ::fcntl(source_.get(), F_SETFL, O_NONBLOCK);
  }

  pollfd awaited() const {
    return flushed_ ? pollfd{source_.get(), POLLIN, 0} : pollfd{sink_.fd(), POLLOUT, 0};
  }
  bool isDone() const { return !source_ && flushed_; }

  /// Moves one chunk at most, and says whether there was one.
  bool advance() {
    flushed_ = sink_.flush();
    if (!flushed_ || !source_) return false;
    std::array<char, kChunk> buffer;
    const ssize_t size = ::read(source_.get(), buffer.data(), buffer.size());
    if (size == 0) source_.reset();
    if (size <= 0) return false;
    sink_.write({buffer.data(), static_cast<size_t>(size)});
    flushed_ = sink_.flush();
    return true;
  }

  Expected<void> finish() {
    while (advance()) {
    }
    return flushed_ ? sink_.drain() : fail("its reader has stopped reading");
  }

 private:
  static constexpr size_t kChunk = 65536;

  UniqueFd source_;
  Sink sink_;
  bool flushed_ = true;
};

}  // namespace

SandboxKeeper::~SandboxKeeper() {
  if (init_ == 0) return;
  ::kill(init_, SIGKILL);
  ::waitpid(init_, nullptr, 0);
}

Expected<bool> SandboxKeeper::keep(Output logOutput, Output traceOutput) {
  Relay log(std::move(logOutput.source), std::move(logOutput.destination));
  Relay trace(std::move(traceOutput.source), std::move(traceOutput.destination));
  std::optional<int> status;
  // After an interrupt, a reader that has stopped reading is not waited for.
  while (!status || !(interrupted_ || (log.isDone() && trace.isDone()))) {
    std::array<pollfd, 3> awaited = {log.awaited(), trace.awaited(), {signals_.fd(), POLLIN, 0}};
    ::poll(awaited.data(), awaited.size(), -1);
    while (const auto signal = signals_.next()) forward(static_cast<int>(signal->ssi_signo));
    if (int raw = 0; init_ != 0 && ::waitpid(init_, &raw, WNOHANG) == init_) {
      init_ = 0;
      status = raw;
    }
    log.advance();
    trace.advance();
  }

  if (WIFSIGNALED(*status) && isWritable(STDERR_FILENO)) {
    std::ignore =
        writeAll(STDERR_FILENO, cat("rcexec: init was killed by signal ", WTERMSIG(*status), '\n'));
  }
  if (const auto traced = trace.finish(); !traced)
    return failFrom(traced.error(), "cannot write the trace");
  std::ignore = log.finish();
  return *status == 0;
}

/// The first Ctrl-C asks for a shutdown, and the second does not wait for it.
void SandboxKeeper::forward(int signal) {
  if (signal == SIGCHLD) return;
  const bool again = signal != SIGQUIT && std::exchange(interrupted_, true);
  if (init_ != 0)
    ::kill(init_, signal == SIGQUIT ? SIGQUIT : again && signal == SIGINT ? SIGKILL : SIGTERM);
}

}  // namespace rc::os

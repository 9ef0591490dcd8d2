#include "linux/sink.h"

#include <poll.h>

#include <climits>

namespace rc::os {
namespace {

constexpr size_t kBatch = size_t{32} << 10;
constexpr int kForever = -1;

/// Even at the very end, PID 1 waits only this long for a reader that has stopped reading.
constexpr int kLastPatienceMs = 2000;

}  // namespace

bool isWritable(int fd, int patienceMs) {
  pollfd writable{fd, POLLOUT, 0};
  return ::poll(&writable, 1, patienceMs) > 0;
}

bool Sink::write(std::string_view bytes) {
  if (pending_.size() + bytes.size() > capacity_ &&
      !transfer(whenFull_ == WhenFull::Wait ? kForever : 0))
    return false;
  const bool fillsBatch = (pending_.size() + bytes.size()) / kBatch > pending_.size() / kBatch;
  pending_ += bytes;
  if (fillsBatch) flush();
  return true;
}

bool Sink::flush() { return transfer(0); }

Expected<void> Sink::drain() {
  if (!transfer(whenFull_ == WhenFull::Wait ? kForever : kLastPatienceMs))
    return fail("its reader has stopped reading");
  return health_;
}

/// The descriptor may be shared, so it cannot be made non-blocking. A pipe that polls as writable
/// takes PIPE_BUF bytes without blocking all the same.
bool Sink::transfer(int patienceMs) {
  size_t sent = 0;
  while (health_ && sent < pending_.size() && isWritable(fd_.get(), patienceMs)) {
    const ssize_t written =
        ::write(fd_.get(), &pending_[sent], std::min<size_t>(pending_.size() - sent, PIPE_BUF));
    if (written < 0 && errno == EAGAIN && patienceMs == 0) break;
    if (written < 0 && errno != EAGAIN && errno != EINTR) health_ = failErrno("write");
    sent += std::max<ssize_t>(written, 0);
  }
  pending_.erase(0, health_ ? sent : pending_.size());
  return pending_.empty();
}

}  // namespace rc::os

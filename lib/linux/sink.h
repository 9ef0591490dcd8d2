#pragma once

#include <string>
#include <string_view>

#include "support/expected.h"
#include "support/unique_fd.h"

namespace rc::os {

/// Whether a short write to `fd` would not block, after waiting up to `patienceMs` for that.
bool isWritable(int fd, int patienceMs = 0);

/// Buffered output that need never wait for its reader.
class Sink {
 public:
  enum class WhenFull { Wait, Drop };

  Sink(UniqueFd fd, WhenFull whenFull, size_t capacity)
      : fd_(std::move(fd)), whenFull_(whenFull), capacity_(capacity) {}

  /// Takes all of `bytes` or none, and says which.
  bool write(std::string_view bytes);

  /// Passes on what the reader will take now, and says whether that was everything.
  bool flush();

  /// Passes on everything, and reports the first failure of this sink's life.
  Expected<void> drain();

  int fd() const { return fd_.get(); }

 private:
  bool transfer(int patienceMs);

  UniqueFd fd_;
  WhenFull whenFull_;
  size_t capacity_;
  std::string pending_;
  Expected<void> health_;
};

}  // namespace rc::os

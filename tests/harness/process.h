#pragma once

#include <sys/types.h>

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "support/unique_fd.h"

namespace rc::test {

struct Finished {
  int status;  ///< The exit status, or 128 plus the signal that ended it.
  std::string out;
  std::string err;
};

/// A child with no input whose output is captured. It is killed if the test ends first.
class Process {
 public:
  /// Runs a program, found on PATH if it has no slash.
  explicit Process(const std::vector<std::string>& words);
  /// Runs `body` in a forked copy of the test, and exits with what it returns.
  explicit Process(const std::function<int()>& body);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t pid() const { return pid_; }
  std::string out() const;
  std::string err() const;

  /// Fails the test if the process is still there after `limit`.
  Finished wait(std::chrono::seconds limit = std::chrono::seconds(120));

 private:
  UniqueFd out_;
  UniqueFd err_;
  pid_t pid_ = 0;
};

inline Finished run(const std::vector<std::string>& words) { return Process(words).wait(); }

/// Replaces the calling process with a program. Returns 127 if it cannot.
int execute(const std::vector<std::string>& words);

/// Polls until `condition` holds. The limit only keeps a broken test from hanging.
bool eventually(const std::function<bool()>& condition,
                std::chrono::seconds limit = std::chrono::seconds(60));

}  // namespace rc::test

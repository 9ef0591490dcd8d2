#include "harness/process.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdio>
#include <thread>

#include "harness/test.h"
#include "support/files.h"

namespace rc::test {
namespace {

std::string contentOf(const UniqueFd& file) {
  return must(readFile(cat("/proc/self/fd/", file.get())));
}

}  // namespace

Process::Process(const std::vector<std::string>& words)
    : Process([&words] { return execute(words); }) {}

Process::Process(const std::function<int()>& body)
    : out_(::memfd_create("out", MFD_CLOEXEC)), err_(::memfd_create("err", MFD_CLOEXEC)) {
  std::fflush(nullptr);
  pid_ = ::fork();
  REQUIRE(pid_ >= 0);
  if (pid_ != 0) return;

  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (!std::freopen("/dev/null", "r", stdin)) std::_Exit(126);
  ::dup2(out_.get(), STDOUT_FILENO);
  ::dup2(err_.get(), STDERR_FILENO);
  int status = 126;
  try {
    status = body();
  } catch (...) {  // Unwinding would run the rest of the test twice.
    std::fputs("a requirement failed in the child\n", stderr);
  }
  std::fflush(nullptr);
  std::_Exit(status);
}

Process::~Process() {
  if (pid_ <= 0) return;
  ::kill(pid_, SIGKILL);
  ::waitpid(pid_, nullptr, 0);
}

std::string Process::out() const { return contentOf(out_); }
std::string Process::err() const { return contentOf(err_); }

Finished Process::wait(std::chrono::seconds limit) {
  int status = 0;
  if (!eventually([&] { return ::waitpid(pid_, &status, WNOHANG) == pid_; }, limit)) {
    FAIL(cat("the process did not end. It printed:\n", out(), err()));
  }
  pid_ = 0;
  // A report of init's or of a service's does not show in the status.
  const std::string errors = err();
  if (contains(errors, "Sanitizer")) FAIL_CHECK(errors);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), out(), errors};
}

int execute(const std::vector<std::string>& words) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (const std::string& word : words) argv.push_back(const_cast<char*>(word.c_str()));
  argv.push_back(nullptr);
  ::execvp(argv[0], argv.data());
  std::perror(argv[0]);
  return 127;
}

bool eventually(const std::function<bool()>& condition, std::chrono::seconds limit) {
  const auto deadline = std::chrono::steady_clock::now() + limit;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

}  // namespace rc::test

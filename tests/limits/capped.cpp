#include "capped.h"

#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>

#include "harness/sanitizers.h"

namespace rc::test {
namespace {

constexpr rlim_t kMebibytes = 1536;
constexpr rlim_t kSeconds = kSanitized ? 300 : 30;

void cap() {
  const rlimit time{kSeconds, kSeconds};
  REQUIRE(::setrlimit(RLIMIT_CPU, &time) == 0);
  if (kSanitized) {
    // ASan reserves terabytes of address space, and holds freed memory back.
    ::setenv("ASAN_OPTIONS", cat("hard_rss_limit_mb=", 2 * kMebibytes).c_str(), 1);
  } else {
    const rlimit memory{kMebibytes << 20, kMebibytes << 20};
    REQUIRE(::setrlimit(RLIMIT_AS, &memory) == 0);
  }
}

}  // namespace

std::vector<Strings> Capped::eachToolOn(const std::string& script) {
  return {{"rclint", script}, {"rcc", "-o", "out.rcb", script}, {"rcexec", "--simulate", script}};
}

std::vector<Strings> Capped::eachToolOnImage() {
  return {{"rclint", "image"},
          {"rcc", "-o", "out.rcb", "--root", "image"},
          {"rcexec", "--simulate", "--root", "image"}};
}

Finished Capped::run(Strings words, const std::function<void()>& prepare) const {
  words.front() = tool(words.front());
  Process process([&] {
    REQUIRE(::chdir(path().c_str()) == 0);
    cap();
    if (prepare) prepare();
    return execute(words);
  });
  return process.wait(std::chrono::seconds(500));
}

void Capped::expect(const Strings& words, int status, std::string_view piece,
                    const std::function<void()>& prepare) const {
  const Finished done = run(words, prepare);
  const std::string said = done.out + done.err;
  INFO(cat(join(words, " ").substr(0, 200), '\n', said.substr(0, 2000)));
  CHECK(done.status == status);
  CHECK_MESSAGE(contains(said, piece), cat("no '", piece, '\''));
}

std::string repeated(std::string_view text, size_t times) {
  std::string all;
  for (size_t i = 0; i < times; ++i) all += text;
  return all;
}

}  // namespace rc::test

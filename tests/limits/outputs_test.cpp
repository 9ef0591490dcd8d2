#include <fcntl.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <climits>

#include "capped.h"
#include "support/files.h"

namespace rc::test {
namespace {

void redirect(int fd, const char* path) { ::dup2(::open(path, O_WRONLY | O_CREAT, 0644), fd); }

void closeReaderOf(int fd) {
  std::array<int, 2> ends{};
  REQUIRE(::pipe(ends.data()) == 0);
  ::close(ends[0]);
  ::dup2(ends[1], fd);
}

/// As on a disk that fills part of the way through. A short message still fits in its own file.
void leaveLittleRoom() {
  const rlimit size{200, 200};
  ::setrlimit(RLIMIT_FSIZE, &size);
}

struct Outputs : Capped {
  Outputs() {
    write("a.rc", repeated("on init\n    chmod g+w sys/a\n", 10));
    write("a.scenario", repeated("expect no-reboot\n", 5));
    for (int i = 0; i < 10; ++i) write(cat("image/vendor/etc/init/script", i, ".rc"), "on init\n");
  }

  static std::vector<Strings> writersOf(const std::string& name) {
    std::vector<Strings> all = {{"rcc", "a.rc", "-o", name},
                                {"rcc", "--root", "image", "-o", "/dev/null", "--depfile", name},
                                {"rclint", "a.rc", "--write-baseline", name}};
    for (const char* flag : {"--trace", "--report", "--perfetto", "--graph", "--junit"})
      all.push_back({"rcexec", "--simulate", "a.rc", "--scenario", "a.scenario", flag, name});
    return all;
  }

  size_t fileCount() const { return must(listDirectory(path())).size(); }
};

TEST_CASE_FIXTURE(Outputs, "standard output that takes nothing is an error") {
  REQUIRE(run({"rcc", "a.rc", "-o", "a.rcb"}).status == 0);
  std::vector<Strings> printers = {{"rclint", "--pedantic", "--diff", "a.rc"},
                                   {"rclint", "--list-rules"},
                                   {"rclint", "--explain", "bad-mode"},
                                   {"rcc", "--disassemble", "a.rcb"},
                                   {"rcc", "--emit=statements", "a.rc"},
                                   {"rcc", "--emit=keywords"},
                                   {"rcc", "a.rc", "-o", "/dev/stdout"},
                                   {"rcexec", "--simulate", "a.rc"},
                                   {"rcexec", "--simulate", "a.rc", "--why", "init", "--json"},
                                   {"rcexec", "--simulate", "a.rc", "--trace", "/dev/stdout"}};
  for (const char* format : {"text", "json", "sarif", "github", "gitlab"})
    printers.push_back({"rclint", "--format", format, "a.rc"});
  for (const char* name : {"rclint", "rcc", "rcexec"}) {
    printers.push_back({name, "--help"});
    printers.push_back({name, "--version"});
  }
  for (const Strings& words : printers) {
    expect(words, 2, "Broken pipe", [] { closeReaderOf(STDOUT_FILENO); });
    expect(words, 2, "No space left on device", [] { redirect(STDOUT_FILENO, "/dev/full"); });
  }
}

TEST_CASE_FIXTURE(Outputs, "standard error that takes nothing changes no status") {
  const auto deaf = [] { closeReaderOf(STDERR_FILENO); };
  CHECK(run({"rclint", "image"}, deaf).status == 0);
  CHECK(run({"rcexec", "--simulate", "--log", "a.rc"}, deaf).status == 0);
  write("bad.rc", "nonsense\n");
  CHECK(run({"rcc", "bad.rc", "-o", "a.rcb"}, deaf).status == 1);
  for (const Strings& words : eachToolOn("missing.rc")) CHECK(run(words, deaf).status == 2);
}

TEST_CASE_FIXTURE(Outputs, "a disk that fills leaves each output as it was") {
  write("a.rc", cat(read("a.rc"), "    start first\n    start second\n    start third\n"));
  const size_t before = fileCount();
  for (const Strings& words : writersOf("out")) expect(words, 2, "'out'", leaveLittleRoom);
  CHECK(fileCount() == before);

  write("out", "old");
  for (const Strings& words : writersOf("out")) expect(words, 2, "File too large", leaveLittleRoom);
  const std::string script = read("a.rc");
  expect({"rclint", "--pedantic", "--fix", "a.rc"}, 2, "File too large", leaveLittleRoom);
  CHECK(read("out") == "old");
  CHECK(read("a.rc") == script);
  CHECK(fileCount() == before + 1);
}

TEST_CASE_FIXTURE(Outputs, "an output that cannot be written is an error") {
  link("loop", "loop");
  const std::pair<const char*, const char*> outputs[] = {{"missing/out", "No such file"},
                                                         {"a.rc/out", "Not a directory"},
                                                         {"image", "Is a directory"},
                                                         {"loop", "Too many levels"},
                                                         {"/dev/full", "No space left"}};
  const size_t before = fileCount();
  for (const auto& [name, why] : outputs) {
    for (const Strings& words : writersOf(name)) expect(words, 2, why);
  }
  CHECK(fileCount() == before);
}

TEST_CASE_FIXTURE(Outputs, "no output replaces an input or a script or another output") {
  const std::string script = read("a.rc");
  const std::string scenario = read("a.scenario");
  link("alias", "a.rc");
  write("b.rc", script);
  write("build.prop", "");
  for (const char* name : {"a.rc", "alias", "b.rc", "build.prop"}) {
    for (const Strings& words : writersOf(name)) expect(words, 2, cat("the output '", name));
  }
  expect(writersOf("./a.scenario").back(), 2, "is also an input");
  expect({"rcexec", "--simulate", "a.rc", "--report", "out", "--graph", "./out"}, 2, "two outputs");
  expect({"rcc", "a.rc", "-o", "out", "--depfile", "image/../out"}, 2, "two outputs");
  CHECK(read("a.rc") == script);
  CHECK(read("b.rc") == script);
  CHECK(read("a.scenario") == scenario);
  CHECK(run({"rcexec", "--simulate", "a.rc", "--report=/dev/null", "--graph=/dev/null"}).status ==
        0);
}

TEST_CASE_FIXTURE(Outputs, "an output keeps its mode and may have the longest name") {
  const std::string name(NAME_MAX, 'n');
  for (const mode_t mode : {0600, 0666}) {
    REQUIRE(::chmod(write(name, "old").c_str(), mode) == 0);
    for (const Strings& words : writersOf(name)) {
      CHECK(run(words).status == 0);
      struct stat status {};
      REQUIRE(::stat(path(name).c_str(), &status) == 0);
      CHECK((status.st_mode & ALLPERMS) == mode);
    }
  }
}

TEST_CASE_FIXTURE(Outputs, "what the user may not read or write is not passed over") {
  const auto withoutPrivileges = [] {
    for (const int capability : {CAP_DAC_OVERRIDE, CAP_DAC_READ_SEARCH})
      REQUIRE((::geteuid() != 0 || ::prctl(PR_CAPBSET_DROP, capability) == 0));
  };
  REQUIRE(::chmod(write("out", "old").c_str(), 0444) == 0);
  for (const Strings& words : writersOf("out"))
    expect(words, 2, "Permission denied", withoutPrivileges);
  CHECK(read("out") == "old");

  write(kFirstScript, "on init\n");
  REQUIRE(::chmod(path("image/vendor/etc/init").c_str(), 0) == 0);
  for (const Strings& words : eachToolOnImage())
    expect(words, words.front() == "rcexec" ? 0 : 2, "Permission denied", withoutPrivileges);
  REQUIRE(::chmod(path("image/vendor/etc/init").c_str(), 0755) == 0);
}

TEST_CASE_FIXTURE(Outputs, "no file takes the place of a closed stream") {
  const auto closing = [](int fd) { return [fd] { ::close(fd); }; };
  expect({"rclint", "a.rc"}, 2, "Bad file descriptor", closing(STDOUT_FILENO));
  write(kFirstScript, "on init\n    setprop done 1\n");
  const Strings boot = {"rcexec", "--sandbox", "--root=image", "--until=done=1", "--trace=trace"};
  if (const Finished tried = run(boot); tried.status != 0) skip(tried.err);
  CHECK(run(boot, closing(STDERR_FILENO)).status == 0);
  const std::string trace = read("trace");
  for (const std::string_view line : split(trim(trace), '\n')) CHECK(line.starts_with('{'));
}

TEST_CASE_FIXTURE(Outputs, "a patch applies whatever its files are called") {
  for (const char* name : {"a b.rc", "caf\xE9.rc", "\"a\tb\".rc", "a\\b.rc"}) {
    write(name, "\xEF\xBB\xBFon init\n");
    write("fix.patch", run({"rclint", "--diff", name}).out);
    CHECK(test::run({"patch", "-p0", "--batch", "-d", path(), "-i", "fix.patch"}).status == 0);
    CHECK(read(name) == "on init\n");
  }
}

TEST_CASE_FIXTURE(Outputs, "a trace reaches a reader that has it open and keeps nothing old") {
  const UniqueFd reader = must(openFile(write("trace", std::string(100'000, '?')), O_RDONLY));
  REQUIRE(run({"rcexec", "--simulate", "a.rc", "--trace", "trace"}).status == 0);
  const std::string trace = must(readAll(reader.get()));
  CHECK(trace.starts_with("{\"time\""));
  CHECK(trace.ends_with("}\n"));
}

TEST_CASE_FIXTURE(Outputs, "an output that is a link stays one") {
  link("links/out", "../target");
  for (const Strings& words : writersOf("links/out")) {
    write("target", "old");
    CHECK(run(words).status == 0);
    CHECK(must(readLink(path("links/out"))) == "../target");
    CHECK(read("target").size() > 3);
  }
}

TEST_CASE_FIXTURE(Outputs, "an output that is an open descriptor gets all that is written to it") {
  const Strings words = {"rcexec", "--simulate", "a.rc", "--trace", "/proc/self/fd/1"};
  REQUIRE(run(words, [] { redirect(STDOUT_FILENO, "both"); }).status == 0);
  CHECK(read("both").starts_with("{\"time\""));
  CHECK_CONTAINS(read("both"), "}\nAPI 36: 1 scripts read");
}

}  // namespace
}  // namespace rc::test

// The limits of docs/limits.md. A simulation goes on past a bad script, as init does.

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>

#include "capped.h"
#include "harness/sanitizers.h"

namespace rc::test {
namespace {

constexpr const char* kScript = "on init\n    setprop a 1\n";
constexpr off_t kLargestText = 32 << 20;
constexpr off_t kLargestFile = 256 << 20;

int statusAfterBadScript(const Strings& words) { return words.front() == "rcexec" ? 0 : 1; }

struct Inputs : Capped {
  void fifo(std::string_view name) const { REQUIRE(::mkfifo(path(name).c_str(), 0644) == 0); }

  /// It has no blocks, so its size costs nothing.
  void sparse(std::string_view name, off_t size) const {
    REQUIRE(::truncate(write(name, "").c_str(), size) == 0);
  }

  /// Scripts /0.rc to /N.rc, each of which imports the next so many times.
  void chain(int length, size_t times) const {
    write(kFirstScript, "import /0.rc\n");
    for (int i = 0; i <= length; ++i) {
      write(cat("image/", i, ".rc"),
            repeated(cat("import /", i + 1, ".rc\n"), i < length ? times : 0) + kScript);
    }
  }

  /// Empty files, as links: those are much quicker to make.
  void many(const std::string& folder, int count) const {
    const std::string first = write(folder + "/0", "");
    for (int i = 1; i < count; ++i) {
      if (::link(first.c_str(), path(cat(folder, '/', i)).c_str()) != 0)
        write(cat(folder, '/', i), "");
    }
  }

  /// Every way of naming a file to be read, other than as a script.
  static std::vector<Strings> readersOf(const std::string& name) {
    return {{"rclint", "--config", name, "a.rc"},
            {"rclint", "--baseline", name, "a.rc"},
            {"rclint", "-p", name, "a.rc"},
            {"rclint", "--property-contexts", name, "a.rc"},
            {"rcc", "--emit=statements", name},
            {"rcc", "--disassemble", name},
            {"rcexec", "--simulate", "--scenario", name, "a.rc"},
            {"rcexec", "--replay", name, "a.rc"}};
  }

  void expectEveryReaderToRefuse(const std::string& name, std::string_view why) const {
    write("a.rc", kScript);
    for (const Strings& words : eachToolOn(name)) expect(words, 2, why);
    for (const Strings& words : readersOf(name)) expect(words, 2, why);
  }
};

TEST_CASE_FIXTURE(Inputs, "a device or a FIFO is refused as any input") {
  fifo("fifo.rc");
  fifo("fifo.rcb");
  for (const char* name : {"/dev/zero", "fifo.rc", "fifo.rcb"})
    expectEveryReaderToRefuse(name, "not a regular file");
  expect({"rclint", "-"}, 2, "limit of 33554432 bytes",
         [] { REQUIRE(std::freopen("/dev/zero", "r", stdin)); });
}

TEST_CASE_FIXTURE(Inputs, "a loop of links is refused as any input") {
  link("loop.rc", "loop.rc");
  expectEveryReaderToRefuse("loop.rc", "Too many levels of symbolic links");
  link("image", "image");
  for (const Strings& words : eachToolOnImage()) expect(words, 2, "Too many levels");
  link(".rclint.yaml", ".rclint.yaml");
  expect({"rclint", "a.rc"}, 2, ".rclint.yaml': Too many levels");
}

TEST_CASE_FIXTURE(Inputs, "a file that is too large is refused as any input") {
  sparse("huge.rc", kLargestFile + 1);
  expectEveryReaderToRefuse("huge.rc", "larger than the limit");
  sparse("large.rc", kLargestText + 1);
  for (const Strings& words : eachToolOn("large.rc")) expect(words, 2, "limit of 33554432 bytes");
  sparse("largest.rc", kLargestText);
  expect({"rclint", "largest.rc"}, 1, "NUL byte");
  write("long.scenario", repeated("# ten more\n", 10'000));
  expect({"rcexec", "--simulate", "--scenario", "long.scenario", "a.rc"}, 2, "100000 bytes");
}

TEST_CASE_FIXTURE(Inputs, "an import of a FIFO or through a loop of links is reported") {
  write(kFirstScript, "import /fifo.rc\n");
  fifo("image/fifo.rc");
  for (const Strings& words : eachToolOnImage())
    expect(words, statusAfterBadScript(words), "'/fifo.rc' is not a regular file");

  write(kFirstScript, "import /loop/a.rc\n");
  link("image/loop", "/loop");
  for (const Strings& words : eachToolOnImage())
    expect(words, statusAfterBadScript(words), "symbolic links");
}

TEST_CASE_FIXTURE(Inputs, "no link in an image leads to the host's devices or round in a circle") {
  write(kFirstScript, "import /zero.rc\n");
  link("image/zero.rc", "/dev/zero");
  link("image/system/etc/init/again", "..");
  for (const Strings& words : eachToolOnImage())
    expect(words, statusAfterBadScript(words), "'/zero.rc' is a symbolic link");

  write("tree/init.phone.rc", kScript);
  link("tree/again", ".");
  link("tree/zero.rc", "/dev/zero");
  fifo("tree/device.mk");
  expect({"rclint", "tree"}, 0, "1 script");
  expect({"rcexec", "--simulate", "--root", "tree"}, 0, "device tree");
}

TEST_CASE_FIXTURE(Inputs, "a script of an image that is too large is never just left out") {
  write(kFirstScript, kScript);
  sparse("image/vendor/etc/init/large.rc", kLargestText + 1);
  for (const Strings& words : eachToolOnImage())
    expect(words, words.front() == "rcexec" ? 0 : 2, "large.rc': it is larger than the limit");
}

TEST_CASE_FIXTURE(Inputs, "a .prop file that cannot be read is named") {
  write(kFirstScript, kScript);
  std::string why;
  int lintStatus = 2;
  const auto check = [&] {
    for (const Strings& words : eachToolOnImage())
      expect(words, words.front() == "rclint" ? lintStatus : 0, why);
    ::unlink(path("image/system/build.prop").c_str());
  };
  fifo("image/system/build.prop");
  why = "not a regular file";
  check();
  sparse("image/system/build.prop", kLargestText + 1);
  why = "build.prop': it is larger than the limit";
  check();

  lintStatus = 0;
  link("image/system/build.prop", "/dev/zero");
  why = "build.prop' is a symbolic link";
  check();
  write("image/system/build.prop", "import /0.prop\n");
  for (int i = 0; i < 40; ++i)
    write(cat("image/", i, ".prop"), repeated(cat("import /", i + 1, ".prop\n"), 2));
  why = "import each other without end";
  check();
}

TEST_CASE_FIXTURE(Inputs, "an image's own program that is a FIFO is passed over") {
  write(kFirstScript, kScript);
  fifo("image/system/etc/init/hw/init.rcb");
  expect({"rcexec", "--simulate", "--root", "image"}, 0, "init.rcb' is not a regular file");
}

TEST_CASE_FIXTURE(Inputs, "a word may be as long as the limit and no longer") {
  write("a.rc", cat("on init\n    write /a ", std::string(128 << 10, 'x'), '\n'));
  for (const Strings& words : eachToolOn("a.rc")) CHECK(run(words).status == 0);
  write("a.rc", cat("on init\n    write /a y", std::string(128 << 10, 'x'), '\n'));
  for (const Strings& words : eachToolOn("a.rc"))
    expect(words, statusAfterBadScript(words), "longer than the limit of 131072 bytes");
}

TEST_CASE_FIXTURE(Inputs, "a value that doubles at each line stops at the limit") {
  std::string script = "on init\n    setprop ro.p0 x\n";
  for (int i = 0; i < 60; ++i)
    script += cat("    setprop ro.p", i + 1, " ${ro.p", i, "}${ro.p", i, "}\n");
  write("a.rc", script);
  expect({"rcexec", "--simulate", "a.rc"}, 0, "a.rc:20: skipped: this word expands to more than");
}

TEST_CASE_FIXTURE(Inputs, "a file that is no script is not listed line by line") {
  write("a.rc", repeated("nonsense\n", 200'000));
  for (Strings words : eachToolOn("a.rc")) {
    if (words.front() == "rcexec") words.emplace_back("--log");
    expect(words, statusAfterBadScript(words), "the limit of 10000 refused lines");
  }
  const std::string findings = run({"rclint", "--format=github", "a.rc"}).out;
  CHECK(split(trim(findings), '\n').size() == 10'001);
}

TEST_CASE_FIXTURE(Inputs, "a service has at most a thousand sockets and files") {
  std::string script = "service a /bin/a\n    user root\n";
  for (int i = 0; i <= 1000; ++i) script += cat("    socket s", i, " stream 0600\n");
  write("a.rc", script);
  for (const Strings& words : eachToolOn("a.rc"))
    expect(words, statusAfterBadScript(words), "a.rc:1003:");
}

TEST_CASE_FIXTURE(Inputs, "a hundred control messages may wait") {
  write("a.rc", "on init\n    wait /never 5\nservice a /bin/a\n    user root\n");
  const Strings words = {"rcexec", "--simulate", "--assume-nothing", "--scenario=a.scenario",
                         "a.rc"};
  write("a.scenario", repeated("at 1 start a\n", 100));
  CHECK_FALSE(contains(run(words).out, "too many"));
  write("a.scenario", repeated("at 1 start a\n", 101));
  expect(words, 0, "too many messages are waiting");
}

TEST_CASE_FIXTURE(Inputs, "imports may be nested to the limit and no deeper") {
  chain(62, 1);
  for (const Strings& words : eachToolOnImage()) CHECK(run(words).status == 0);
  chain(1000, 1);
  for (const Strings& words : eachToolOnImage())
    expect(words, statusAfterBadScript(words), "nested more than 64 deep");
}

TEST_CASE_FIXTURE(Inputs, "imports that double at each level are cut short") {
  chain(40, 2);
  for (const Strings& words : eachToolOnImage())
    expect(words, statusAfterBadScript(words), "more than 1000000 scripts and sections");
}

TEST_CASE_FIXTURE(Inputs, "doubling imports of long headers and options are cut short as soon") {
  std::string action = "on property:a=1";
  std::string service = "service b /bin/b\n    override\n    class";
  for (int i = 0; i < 5000; ++i) {
    action += cat(" && property:p", i, "=1");
    service += cat(" c", i);
  }
  chain(40, 2);
  for (const std::string& last :
       {action + "\n    start a\n", service + '\n', "import " + repeated("/a", 1000) + '\n'}) {
    write("image/40.rc", last);
    expect({"rcexec", "--simulate", "--root", "image"}, 0, "more than 1000000 scripts");
  }
}

TEST_CASE_FIXTURE(Inputs, "fixes that would each bring a new finding are not tried one by one") {
  std::string script = "on boot\n    mkdir dev/first\n";
  for (int i = 0; i < 20'000; ++i) script += cat("    mkdir system/a", i, '\n');
  write("a.rc", script + "    mkdir dev/last\n");
  const Finished fixed = run({"rclint", "--pedantic", "--diff", "a.rc"});
  CHECK(fixed.status == 1);
  CHECK_CONTAINS(fixed.out, "+    mkdir /dev/first\n");
  CHECK_CONTAINS(fixed.out, "+    mkdir /dev/last\n");
  CHECK_FALSE(contains(fixed.out, "/system"));
}

TEST_CASE_FIXTURE(Inputs, "an image with too many scripts is refused") {
  write(kFirstScript, kScript);
  many("image/vendor/etc/init", 50'000);
  for (const Strings& words : eachToolOnImage())
    expect(words, words.front() == "rcexec" ? 0 : 2, "limit of 50000");
}

TEST_CASE_FIXTURE(Inputs, "source folders with too many files are refused") {
  many("tree", 2001);
  Strings words(502, "tree");
  words[0] = "rclint";
  words[1] = "--together";
  expect(words, 2, "more files than the limit of 1000000");
}

TEST_CASE_FIXTURE(Inputs, "events that multiply fill the queue and then the trace") {
  // The long word fills the trace soon after the queue is full.
  write("a.rc", cat("on init\n", repeated(" trigger b\n", 1001), "on b\n",
                    repeated(" trigger c\n", 1000), "on c\n write /a ", std::string(100'000, 'x')));
  const Finished done = run({"rcexec", "--simulate", "--quiet", "a.rc"});
  CHECK(done.status == 2);
  CHECK_CONTAINS(done.err, "the queue holds 1000000 events");
  CHECK_CONTAINS(done.err, "trace is larger than the limit of 268435456 bytes");
}

TEST_CASE_FIXTURE(Inputs, "a trace that is nested without end is refused") {
  write("a.rc", kScript);
  write("trace", repeated("[", 300'000) + '\n');
  expect({"rcexec", "--replay", "trace", "a.rc"}, 2, "line 1 is not an event of a trace");
}

TEST_CASE_FIXTURE(Inputs, "a makefile cannot multiply its variables or its conditions") {
  write("tree/init.board.rc", "on init\n    setprop vendor.a 1\n");
  write("tree/BoardConfig.mk", "");
  std::string makefile =
      "PRODUCT_COPY_FILES += $(LOCAL_PATH)/init.board.rc:vendor/etc/init/init.board.rc\n"
      "LONG := 0123456789\n" +
      repeated("LONG := $(LONG)$(LONG)\n", 16);
  for (int i = 0; i < 10'000; ++i) makefile += cat("ifdef A\nCOPY_", i, " := $(LONG)\n");
  write("tree/device.mk", makefile);
  expect({"rclint", "tree"}, 2, "limit of 536870912 bytes");

  write("tree/device.mk", "");
  for (int i = 0; i < 20; ++i) {
    write(cat("tree/", i, ".mk"), "A := aaaaaaaaaaaaaaa a\n" + repeated("A := $(A) $(A)\n", 15) +
                                      repeated("PRODUCT_PACKAGES += $(A)\n", 50));
  }
  expect({"rclint", "tree"}, 2, "limit of 536870912 bytes");
}

TEST_CASE_FIXTURE(Inputs,
                  "a variable that is extended by its own name is not read anew each time") {
  write("tree/a.rc", "on init\n    setprop vendor.a 1\n");
  write(
      "tree/device.mk",
      repeated("PRODUCT_COPY_FILES := $(PRODUCT_COPY_FILES) vendor/a/lib/a.so:vendor/lib/a.so\n",
               20'000) +
          "PRODUCT_COPY_FILES := $(PRODUCT_COPY_FILES) $(LOCAL_PATH)/a.rc:vendor/etc/init/a.rc\n");
  expect({"rcexec", "--simulate", "--root", "tree", "--why", "vendor.a"}, 0, "vendor.a=1");
}

TEST_CASE_FIXTURE(Inputs, "long names fill the queue sooner than short ones") {
  write("a.rc", cat("on init\n    setprop ro.long ", std::string(120'000, 'a'), '\n',
                    repeated("    trigger ${ro.long}\n", 1100), "    wait_for_prop never 1\n"));
  expect({"rcexec", "--simulate", "--assume-nothing", "--quiet", "a.rc"}, 1,
         "the queue holds 1000000 events");
}

TEST_CASE_FIXTURE(Inputs, "a key without a value is named with its line") {
  write("a.rc", kScript);
  write(".rclint.yaml", "rules:\n  bad-mode:\n  relative-path: off\n");
  expect({"rclint", "a.rc"}, 2, ":2:3: 'bad-mode' has no value");
}

TEST_CASE_FIXTURE(Inputs, "long chains in a tree's build files are followed or cut short") {
  std::string blueprint;
  for (int i = 0; i < 150'000; ++i)
    blueprint += cat("phony{name:\"m", i, "\",required:[\"m", i + 1, "\"]}\n");
  for (int i = 0; i < 10'000; ++i)
    blueprint += cat("cc_binary{name:\"b", i, "\",defaults:[\"b", i + 1, "\"]}\n");
  write("tree/Android.bp", blueprint + R"(cc_binary{name:"m150000",vendor:true,init_rc:["a.rc"]})");
  write("tree/a.rc", "on init\n    setprop vendor.a 1\n");
  for (int i = 0; i < 5000; ++i)
    write(cat("tree/", i, ".mk"), cat("ifdef A\ninclude $(LOCAL_PATH)/", i + 1, ".mk\nendif\n"));
  write("tree/device.mk",
        "PRODUCT_PACKAGES += m0\nifdef A\n" + repeated("else ifdef B\nX := 1\n", 30'000));
  expect({"rcexec", "--simulate", "--root", "tree", "--why", "vendor.a"}, 0, "vendor.a=1");
}

TEST_CASE_FIXTURE(Inputs, "suppressions and headers are not read again for each finding") {
  write("a.rc", "on init\n    stop a\n" + repeated("#rclint:disable=bad-mode,", 20'000));
  CHECK(split(trim(run({"rclint", "--pedantic", "--format=github", "a.rc"}).out), '\n').size() ==
        20'000);

  std::string header = "on init";
  for (int i = 0; i < 5000; ++i) header += cat(" && property:vendor.p", i, "=1");
  std::string commands = "\n";
  for (int i = 0; i < 20'000; ++i) commands += cat("    chmod 999 /dev/a", i, '\n');
  write("a.rc", header + commands);
  expect({"rclint", "--write-baseline", "baseline", "a.rc"}, 0, "baseline: 20000");
  write("a.rc", repeated("# rclint: disable-file=bad-mode\n", 200'000) + header + commands);
  CHECK(run({"rclint", "a.rc"}).status == 0);
}

TEST_CASE_FIXTURE(Inputs, "a report does not grow with the square of the services") {
  std::string script = "on init\n    class_start busy\non init";
  for (int i = 0; i < 2000; ++i) script += cat(" && property:p", i, "=1");
  script += "\n    class_start idle";
  for (int i = 0; i < 2500; ++i) {
    script += cat("\nservice b", i, " /b\n class busy\n onrestart class_restart busy",
                  "\nservice i", i, " /i\n class idle");
  }
  write("a.rc", script);
  expect({"rcexec", "--simulate", "a.rc", "--report", "page"}, 0, "2500 of 5000 services");
  CHECK_CONTAINS(read("page"), "and more conditions");
}

TEST_CASE_FIXTURE(Inputs, "an argument that starts with an at sign names a file like any other") {
  fifo("fifo.rc");
  write("@fifo.rc", kScript);
  for (const Strings& words : eachToolOn("@fifo.rc")) CHECK(run(words).status == 0);
  for (const Strings& words : eachToolOn("@/dev/zero")) expect(words, 2, "No such file");
}

TEST_CASE_FIXTURE(Inputs, "running out of memory is an error and no crash") {
  skipIfSanitized("the allocator reports that itself");
  write("a.rc", "on init\n" + repeated("rm /a\n", 3'000'000));
  for (const Strings& words : eachToolOn("a.rc")) {
    expect(words, 2, ": error: out of memory", [] {
      const rlimit memory{64 << 20, 64 << 20};
      ::setrlimit(RLIMIT_AS, &memory);
    });
  }
}

}  // namespace
}  // namespace rc::test

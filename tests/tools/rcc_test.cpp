#include "harness/process.h"
#include "harness/scratch.h"
#include "harness/test.h"

namespace rc::test {

TEST_CASE("every tool has help and a version and refuses bad usage") {
  for (const char* name : {"rcc", "rclint", "rcexec"}) {
    CHECK_CONTAINS(run({tool(name), "--help"}).out, "--api");
    CHECK(run({tool(name), "--version"}).out.starts_with(cat(name, ' ')));
    CHECK(run({tool(name), "--bogus"}).status == 2);
    CHECK(run({tool(name)}).status == 2);
  }
  CHECK_CONTAINS(run({tool("rclint"), "--api", "37", "a.rc"}).err, "from 8 to 36");
}

TEST_CASE("an error leaves the old output unless rcc is told to keep going") {
  const Scratch scratch;
  const std::string script = scratch.write("a.rc", "on boot\n  nonsense\n  chown nosuch /a\n");
  const std::string output = scratch.write("a.rcb", "old");

  const Finished strict = run({tool("rcc"), script, "-o", output});
  CHECK(strict.status == 1);
  CHECK_CONTAINS(strict.err, "a.rc:2:3: error");
  CHECK(scratch.read("a.rcb") == "old");

  const Finished lenient = run({tool("rcc"), "--keep-going", script, "-o", output});
  CHECK(lenient.status == 0);
  CHECK_CONTAINS(lenient.err, "a.rc:2:3: error");
  CHECK_CONTAINS(run({tool("rcc"), "--disassemble", output}).out, "chown nosuch /a  ; deferred");
}

TEST_CASE("rcc explains input and output that it cannot use") {
  const Scratch scratch;
  const std::string script = scratch.write("a.rc", "on boot\n  start a\n");
  const auto refusal = [](const Strings& words) {
    const Finished finished = run(words);
    CHECK(finished.status == 2);
    return finished.err;
  };
  CHECK_CONTAINS(refusal({tool("rcc"), scratch.path("absent.rc"), "-o", scratch.path("o")}),
                 "No such file");
  CHECK_CONTAINS(refusal({tool("rcc"), "/dev/zero", "-o", scratch.path("o")}),
                 "not a regular file");
  CHECK_CONTAINS(refusal({tool("rcc"), "--root", scratch.folder("empty"), "-o", scratch.path("o")}),
                 "no init script");
  CHECK_CONTAINS(refusal({tool("rcc"), script, "-o", script}), "one of the files");
  CHECK_CONTAINS(refusal({tool("rcc"), script, "-o", "/dev/full"}), "No space left");
  CHECK_CONTAINS(refusal({tool("rcc"), "--disassemble", script}), "not a compiled program");
  CHECK(!scratch.has("o"));
}

TEST_CASE("statements come out as JSON lines") {
  const Scratch scratch;
  CHECK(
      run({tool("rcc"), "--emit=statements", scratch.write("a.rc", "\nany \"a\nb\" \\\n c\xff\n")})
          .out == "{\"line\":2,\"end_line\":4,\"words\":[\"any\",\"a\\nb\",\"c\uFFFD\"]}\n");
}

TEST_CASE("make rebuilds from the depfile when a script changes or appears or goes") {
  if (run({"make", "--version"}).status != 0) skip("make is not installed");
  const Scratch scratch;
  scratch.write("my $root/system/etc/init/a.rc", "");
  scratch.write("my $root/system/etc/init/b.rc", "");
  scratch.write("Makefile", cat("out.rcb:\n\t", tool("rcc"),
                                " --root 'my $$root' --depfile out.d -o $@\n-include out.d\n"));
  const auto rebuilds = [&] {
    const Finished made = run({"make", "-C", scratch.path()});
    REQUIRE_MESSAGE(made.status == 0, made.err);
    REQUIRE(run({"find", scratch.path(), "-exec", "touch", "-d", "2020-01-01", "{}", "+"}).status ==
            0);
    return contains(made.out, "--depfile");
  };
  CHECK(rebuilds());
  CHECK(!rebuilds());
  scratch.write("my $root/system/etc/init/a.rc", "# changed\n");
  CHECK(rebuilds());
  scratch.write("my $root/vendor/etc/init/new.rc", "");
  CHECK(rebuilds());
  REQUIRE(::unlink(scratch.path("my $root/system/etc/init/b.rc").c_str()) == 0);
  CHECK(rebuilds());
  CHECK(!rebuilds());
}

}  // namespace rc::test

#include "bytecode/compiled.h"
#include "bytecode/disassembler.h"
#include "bytecode/inputs.h"

namespace rc::test {
namespace {

using bytecode::Program;
namespace format = bytecode::format;

std::string storedProgram() { return must(readFile(sourcePath("testdata/formats/version-1.rcb"))); }

}  // namespace

TEST_CASE("a stored version 1 program still reads as it did") {
  CHECK(bytecode::disassemble(*must(Program::load(storedProgram()))) ==
        must(readFile(sourcePath("testdata/formats/version-1.txt"))));
}

TEST_CASE("every truncation and every changed byte is refused") {
  const std::string whole = storedProgram();
  for (size_t size = 1; size < whole.size(); ++size)
    REQUIRE(contains(errorOf(Program::load(whole.substr(0, size))), "truncated"));
  for (size_t i = 0; i < whole.size(); ++i) {
    std::string damaged = whole;
    damaged[i] ^= 0x10;
    REQUIRE_FALSE(Program::load(damaged));
  }
  CHECK_CONTAINS(errorOf(Program::load(whole + "x")), "corrupt");
  CHECK_CONTAINS(errorOf(Program::load("on boot\n")), "not a compiled program");
}

TEST_CASE("a newer version is refused as that") {
  std::string newer = storedProgram();
  newer[offsetof(format::Header, version)] = format::kVersion + 1;
  CHECK_CONTAINS(errorOf(Program::load(newer)), "newer");
}

TEST_CASE("the output depends on neither the folder nor the order of writing") {
  const Scratch one;
  const Scratch other;
  const Strings paths = {"system/etc/init/a.rc", "system/etc/init/b.rc", "vendor/etc/init/c.rc"};
  for (size_t i = 0; i < paths.size(); ++i) {
    one.write(paths[i], cat("on boot\n  write ", paths[i], " ${a}\n"));
    other.write(paths[paths.size() - 1 - i],
                cat("on boot\n  write ", paths[paths.size() - 1 - i], " ${a}\n"));
  }
  CHECK(Compiled(one).program().bytes() == Compiled(other).program().bytes());
}

TEST_CASE("a change to anything that the compiler read is noticed") {
  const auto changed = [](std::string_view path, std::string_view text) {
    const Scratch scratch;
    scratch.write(kFirstScript, "import /absent.rc\n");
    const Compiled compiled(scratch);
    scratch.write(path, text);
    return std::string(
        bytecode::findChangedInput(compiled.program(), compiled.image.root).value_or("nothing"));
  };
  CHECK(changed(kFirstScript, "import /absent.rc\n") == "nothing");
  CHECK(changed("/system/etc/init/hw/init.rcb", "") == "nothing");
  CHECK(changed(kFirstScript, "import /absenT.rc\n") == kFirstScript);
  CHECK(changed("/absent.rc", "") == "/absent.rc");
  CHECK(changed("/system/etc/init/new.rc", "") == "/system/etc/init");
  CHECK(changed("/vendor/etc/init/new.rc", "") == "/vendor/etc/init");
  CHECK(changed("/vendor/etc/passwd", "") == "/vendor/etc/passwd");
}

}  // namespace rc::test

// Files that an earlier release wrote. They are never written again.

#include <algorithm>
#include <set>

#include "bytecode/program.h"
#include "capped.h"
#include "harness/trace.h"
#include "support/files.h"

namespace rc::test {
namespace {

/// No one level has every keyword. The last is a whole image's program, and the rest a script's.
constexpr int kLevels[] = {8, 22, 23, 29, 34, 36};

std::string storedAt(int level, std::string_view suffix) {
  return sourcePath(cat("testdata/formats/every-opcode/api-", level, suffix));
}

std::set<uint32_t> numbers(uint32_t first, uint32_t last) {
  std::set<uint32_t> all;
  for (uint32_t number = first; number <= last; ++number) all.insert(number);
  return all;
}

TEST_CASE("the stored programs have every opcode and kind of version 1") {
  std::set<uint32_t> commands;
  std::set<uint32_t> options;
  std::set<uint32_t> operands;
  std::set<uint32_t> pieces;
  for (const int level : kLevels) {
    const auto program = must(bytecode::Program::open(storedAt(level, ".rcb")));
    CHECK(program->bytes()[offsetof(bytecode::format::Header, version)] == 1);
    const bytecode::TableViews& tables = program->tables();
    for (const auto& instruction : tables.instructions) {
      const auto opcode = static_cast<uint32_t>(bytecode::opOf(instruction));
      (opcode < 128 ? commands : options).insert(opcode);
    }
    for (const auto& operand : tables.operands)
      operands.insert(static_cast<uint32_t>(operand.kind));
    for (const auto& piece : tables.pieces) pieces.insert(static_cast<uint32_t>(piece.kind));
  }
  // An onrestart line is stored as its command.
  options.insert(static_cast<uint32_t>(language::Op::Onrestart));
  CHECK(commands == numbers(1, 72));
  CHECK(options == numbers(128, 166));
  CHECK(operands == numbers(1, 15));
  CHECK(pieces == numbers(0, 4));
}

TEST_CASE_FIXTURE(Capped, "a stored program lists as it did and boots as its source does") {
  const auto traceOf = [&](Strings words) {
    words.insert(words.begin(),
                 {"rcexec", "--simulate", "--prop=ro.hardware=none", "--trace=trace"});
    REQUIRE(run(words).status == 0);
    return Trace(read("trace"));
  };
  for (const int level : kLevels) {
    CAPTURE(level);
    const std::string program = storedAt(level, ".rcb");
    CHECK(run({"rcc", "--disassemble", program}).out == must(readFile(storedAt(level, ".txt"))));

    const Trace stored = traceOf({program});
    const Trace source = level == 36 ? traceOf({"--root", storedAt(level, "")})
                                     : traceOf({cat("--api=", level), storedAt(level, ".rc")});
    CHECK(stored.commands().size() >= 2);
    CHECK(stored.commands() == source.commands());
    CHECK(stored.spawned() == source.spawned());
    CHECK(stored.field("command", "error") == source.field("command", "error"));
    CHECK(stored.field("skipped", "error") == source.field("skipped", "error"));
    if (level == 36) CHECK(stored.commands().back() == "write /fallback/$ 1");
  }
}

TEST_CASE_FIXTURE(Capped, "a stored program is still known to be that of its image") {
  REQUIRE(test::run({"cp", "-R", storedAt(36, ""), path("image")}).status == 0);
  write("image/system/etc/init/hw/init.rcb", must(readFile(storedAt(36, ".rcb"))));
  expect({"rcexec", "--simulate", "--log", "--root", "image"}, 0,
         "booting from /system/etc/init/hw/init.rcb");
}

TEST_CASE_FIXTURE(Capped, "a stored baseline accepts its findings and no other") {
  REQUIRE(test::run({"cp", "-R", sourcePath("testdata/formats/baseline"), path("image")}).status ==
          0);
  const Strings words = {"rclint", "--api=35", "--baseline=image/baseline.txt", "image"};
  expect(words, 0, "for being in the baseline: 6");

  const std::string script = "image/vendor/etc/init/old.rc";
  write(script, read(script) + "    chmod g+w /dev/panel\n");
  expect(words, 1, "old.rc:14:11: warning");
}

}  // namespace
}  // namespace rc::test

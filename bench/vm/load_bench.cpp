// Times an image's way from nothing to its first command, from its scripts and from their .rcb.
//
//   load_bench IMAGE PROGRAM.rcb

#include "bytecode/inputs.h"
#include "sim/simulator.h"
#include "timing.h"
#include "vm/machine.h"

namespace rc::bench {
namespace {

constexpr int kRounds = 101;

/// Notes when the boot properties are in, and ends the run at its first command.
struct Stopwatch final : vm::Observer {
  void observe(const vm::Event& event) override {
    if (firstCommand != kNever) return;
    if (std::holds_alternative<vm::event::Property>(event.what)) propertiesLoaded = now();
    if (std::holds_alternative<vm::event::Command>(event.what)) {
      firstCommand = now();
      machine->finish({.kind = vm::Outcome::Kind::Reached});
    }
  }

  vm::Machine* machine = nullptr;
  Instant propertiesLoaded;
  Instant firstCommand = kNever;
};

struct Times {
  std::vector<Duration> scripts;
  std::vector<Duration> whole;
};

/// An empty `programPath` boots from the scripts.
Expected<void> timeBoot(const image::Root& root, const std::string& programPath, Times& times) {
  const Instant start = now();
  std::unique_ptr<bytecode::Program> program;
  if (!programPath.empty()) RC_TRY(assign(program, bytecode::Program::open(programPath)));
  const Duration opening = now() - start;

  sim::Clock clock;
  vm::Journal journal([&] { return clock.now; });
  const auto boot = vm::Boot::prepare(root, {}, std::move(program), journal);
  if (!boot) return Failure(boot.error());
  sim::Simulator simulator(*boot, clock, journal);
  vm::Machine machine(*boot, simulator, journal, {});
  Stopwatch stopwatch;
  stopwatch.machine = &machine;
  journal.addObserver(stopwatch);
  machine.run();
  if (stopwatch.firstCommand == kNever) return fail("the image runs no command");

  times.scripts.push_back(opening + (stopwatch.firstCommand - stopwatch.propertiesLoaded));
  times.whole.push_back(stopwatch.firstCommand - start);
  return {};
}

void printRow(const char* what, const std::vector<Duration>& sources,
              const std::vector<Duration>& compiled) {
  const double slow = medianMicroseconds(sources) / 1000;
  const double fast = medianMicroseconds(compiled) / 1000;
  std::printf("| %s | %.2f ms | %.2f ms | %.1f |\n", what, slow, fast, slow / fast);
}

Expected<void> measure(const std::string& folder, const std::string& programPath) {
  const auto root = image::Root::open(folder);
  if (!root) return Failure(root.error());
  if (root->has(vm::kPrecompiledPath)) return fail("the image must not hold its own .rcb");
  const auto program = bytecode::Program::open(programPath);
  if (!program) return Failure(program.error());

  Times sources;
  Times compiled;
  std::vector<Duration> checks;
  for (int round = 0; round < kRounds; ++round) {
    RC_TRY(timeBoot(*root, "", sources));
    RC_TRY(timeBoot(*root, programPath, compiled));
    const Instant start = now();
    if (const auto changed = bytecode::findChangedInput(**program, *root))
      return fail(quote(*changed), " has changed");
    checks.push_back(now() - start);
  }
  std::puts("| to the first command | sources | .rcb | times faster |\n| --- | --- | --- | --- |");
  printRow("read, verify, link and index the scripts", sources.scripts, compiled.scripts);
  printRow("the same, with `.prop` files and `property_contexts`", sources.whole, compiled.whole);
  std::printf("| check for changed sources | | %.2f ms | |\n", medianMicroseconds(checks) / 1000);
  return {};
}

}  // namespace
}  // namespace rc::bench

int main(int argc, char** argv) {
  return rc::bench::statusOf(argc == 3 ? rc::bench::measure(argv[1], argv[2])
                                       : rc::fail("usage: load_bench IMAGE PROGRAM.rcb"));
}

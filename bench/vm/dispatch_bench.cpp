// Times a property change among few and many actions, and an exit among few and many services, on
// the simulator.

#include <functional>

#include "sim/simulator.h"
#include "sim/temporary_folder.h"
#include "timing.h"
#include "vm/machine.h"

namespace rc::bench {
namespace {

constexpr int kRounds = 9;
constexpr int kRepeats = 20'000;

using Generator = std::function<std::string(int index)>;

struct Case {
  const char* title;
  int few;
  int many;
  Generator bystander;  ///< One of the sections whose number should not matter.
  Generator work;       ///< The commands that are timed.
};

std::string repeated(int count, const Generator& generate) {
  std::string text;
  for (int i = 0; i < count; ++i) text += generate(i);
  return text;
}

/// The end comes through a trigger, so it is behind every change that the work has queued.
std::string scriptFor(const Case& chosen, int bystanders) {
  return cat(repeated(bystanders, chosen.bystander), R"(
service victim /bin/victim
on init
  class_start default
  setprop bench.ready 1
on property:bench.ready=1
  setprop bench.begun 1
)",
             repeated(kRepeats, chosen.work), R"(
  setprop bench.queued 1
on property:bench.queued=1
  setprop bench.ended 1
)");
}

struct Stopwatch final : vm::Observer {
  void observe(const vm::Event& event) override {
    const auto* change = std::get_if<vm::event::Property>(&event.what);
    if (change && change->name == "bench.begun") begun = now();
    if (change && change->name == "bench.ended") ended = now();
  }

  Instant begun;
  Instant ended;
};

Expected<Duration> timeWork(const std::string& script) {
  const auto folder = sim::TemporaryFolder::create();
  if (!folder) return Failure(folder.error());
  RC_TRY(folder->write(image::firstScript({}), script));
  auto root = image::Root::open(folder->path());
  RC_TRY(root);

  sim::Clock clock;
  vm::Journal journal([&] { return clock.now; });
  const auto boot = vm::Boot::prepare(std::move(*root), {}, nullptr, journal);
  if (!boot) return Failure(boot.error());
  sim::Simulator simulator(*boot, clock, journal);
  Stopwatch stopwatch;
  journal.addObserver(stopwatch);
  const vm::Outcome outcome =
      vm::Machine(*boot, simulator, journal, {.until = {{"bench.ended", "1"}}}).run();
  if (outcome.kind != vm::Outcome::Kind::Reached) return fail(describe(outcome));
  return stopwatch.ended - stopwatch.begun;
}

Expected<void> measure(const Case& chosen) {
  const std::string small = scriptFor(chosen, chosen.few);
  const std::string large = scriptFor(chosen, chosen.many);
  std::vector<Duration> withFew(kRounds);
  std::vector<Duration> withMany(kRounds);
  for (int round = 0; round < kRounds; ++round) {
    RC_TRY(assign(withFew[round], timeWork(small)));
    RC_TRY(assign(withMany[round], timeWork(large)));
  }
  const double few = medianMicroseconds(withFew) / kRepeats;
  const double many = medianMicroseconds(withMany) / kRepeats;
  std::printf("| %s | %.2f µs among %d | %.2f µs among %d | %.2f |\n", chosen.title, few,
              chosen.few, many, chosen.many, many / few);
  return {};
}

Expected<void> measureAll() {
  static constexpr const char* kBody = "\n  setprop bench.fired 1\n";
  const Generator change = [](int i) { return cat("  setprop bench.p0 ", i % 100, '\n'); };
  const Case cases[] = {
      {"a change; the actions watch other properties", 100, 100'000,
       [](int i) { return cat("on property:bench.p", i, "=0", kBody); }, change},
      {"a change; they watch other values of this one", 100, 100'000,
       [](int i) { return cat("on property:bench.p0=", i, kBody); }, change},
      {"a service's exit and next start", 10, 10'000,
       [](int i) { return cat("service s", i, " /bin/s\n  timeout_period 999999\n"); },
       [](int) { return "  stop victim\n  start victim\n"; }},
  };
  std::puts("| work | few | many | ratio |\n| --- | --- | --- | --- |");
  for (const Case& each : cases) RC_TRY(measure(each));
  return {};
}

}  // namespace
}  // namespace rc::bench

int main() { return rc::bench::statusOf(rc::bench::measureAll()); }

#include "fuzz/boots.h"

#include "scenario/director.h"
#include "sim/simulator.h"
#include "vm/event_text.h"
#include "vm/machine.h"

namespace rc::fuzz {
namespace {

class Recorder final : public vm::Observer {
 public:
  Recorder(vm::Machine& machine, std::optional<std::string_view> ignoredPrefix)
      : machine_(machine), ignoredPrefix_(ignoredPrefix) {}

  void observe(const vm::Event& event) override {
    const auto* message = std::get_if<vm::event::Message>(&event.what);
    if (message && ignoredPrefix_ && message->text.starts_with(*ignoredPrefix_)) return;
    vm::Event renumbered = event;
    renumbered.id = ids_[event.id] = vm::EventId{++count_};
    renumbered.cause = ids_[event.cause];
    trace_ += vm::traceLine(renumbered);
    std::ignore = vm::logLine(event);
    if (count_ == kMostEvents)
      machine_.finish({.kind = vm::Outcome::Kind::TimedOut, .reason = "cut short"});
  }

  std::string takeTrace() { return std::move(trace_); }

 private:
  static constexpr uint64_t kMostEvents = 500;

  vm::Machine& machine_;
  std::optional<std::string_view> ignoredPrefix_;
  std::map<vm::EventId, vm::EventId> ids_;
  uint64_t count_ = 0;
  std::string trace_;
};

}  // namespace

vm::Boot prepareBoot(image::Root root, int api, std::unique_ptr<bytecode::Program> program) {
  vm::Journal unheard([] { return Instant(); });
  return vm::Boot::prepare(std::move(root), api, std::move(program), unheard).value();
}

std::string simulate(const vm::Boot& boot, const scenario::Scenario& scenario,
                     std::optional<std::string_view> ignoredPrefix) {
  sim::Clock clock;
  vm::Journal journal([&] { return clock.now; });
  sim::Simulator simulator(boot, clock, journal);
  scenario::Director director(scenario, simulator, journal);
  simulator.deferTo(director);
  vm::RunOptions options;
  scenario.applyTo(options);
  vm::Machine machine(boot, director, journal, options);
  Recorder recorder(machine, ignoredPrefix);
  journal.addObserver(recorder);
  machine.run();
  journal.removeObserver(recorder);
  return recorder.takeTrace();
}

}  // namespace rc::fuzz

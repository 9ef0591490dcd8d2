#include "vm/simulation.h"

#include "sim/simulator.h"
#include "vm/event_text.h"
#include "vm/machine.h"

namespace rc::test {
namespace {

class Director final : public vm::Observer {
 public:
  Director(sim::Simulator& simulator, std::map<std::string, Fate> fates)
      : simulator_(simulator), fates_(std::move(fates)) {}

  void observe(const vm::Event& event) override {
    if (++events_ < kMostKept) trace_ += vm::traceLine(event);
    const auto* spawn = std::get_if<vm::event::Spawn>(&event.what);
    const auto fate = spawn ? fates_.find(spawn->service) : fates_.end();
    if (fate != fates_.end() && fate->second.runs-- > 0) {
      simulator_.scheduleExit(spawn->pid, fate->second.how, simulator_.now() + fate->second.after);
    }
  }

  const std::string& trace() const { return trace_; }

 private:
  static constexpr size_t kMostKept = 1000;

  sim::Simulator& simulator_;
  std::map<std::string, Fate> fates_;
  std::string trace_;
  size_t events_ = 0;
};

}  // namespace

Simulated Simulation::run() const {
  const Scratch scratch;
  scratch.write(image::firstScript({api}), script);
  for (const auto& [path, text] : files) scratch.write(path, text);

  sim::Clock clock;
  vm::Journal journal([&] { return clock.now; });
  const image::Root root = must(image::Root::open(scratch.path()));
  const vm::Boot boot =
      must(program.empty()
               ? vm::Boot::prepare(root, api, nullptr, journal)
               : vm::Boot::prepare(root, {}, must(bytecode::Program::load(program)), journal));
  sim::Simulator simulator(boot, clock, journal);
  Director director(simulator, fates);
  journal.addObserver(director);
  vm::Outcome outcome = vm::Machine(boot, simulator, journal, options).run();
  return {std::move(outcome), Trace(director.trace())};
}

}  // namespace rc::test

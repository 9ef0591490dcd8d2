#include "rcexec/boots.h"

#include <sys/mman.h>

#include "linux/log.h"
#include "linux/sandbox.h"
#include "sim/hardware.h"
#include "sim/simulator.h"
#include "support/output.h"
#include "vm/event_text.h"
#include "vm/machine.h"

namespace rc::tools {
namespace {

using vm::LogLevel;

/// Keeps the trace in memory, with the scripts of `root` named by the device's paths throughout.
class Recorder final : public vm::Observer {
 public:
  explicit Recorder(const std::string& root)
      : prefix_(root.substr(0, root.find_last_not_of('/') + 1) + '/') {}

  void observe(const vm::Event& event) override {
    if (isFull()) return;
    const auto* message = std::get_if<vm::event::Message>(&event.what);
    if (!message || !message->text.starts_with(prefix_)) {
      text_ += vm::traceLine(event);
    } else {
      text_ += vm::traceLine(
          {event.id, event.cause, event.time,
           vm::event::Message{message->level, message->text.substr(prefix_.size() - 1)}});
    }
    if (isFull() && machine_) machine_->finish({.kind = vm::Outcome::Kind::Stuck});
  }

  /// Runs a boot, for no longer than its trace could be read again.
  Expected<void> record(vm::Machine& machine) {
    machine_ = &machine;
    machine.run();
    machine_ = nullptr;
    if (!isFull()) return {};
    return fail("the boot's trace is larger than the limit of ", kLargestFile,
                " bytes; --verbose shows what keeps happening");
  }

  const std::string& text() const { return text_; }

 private:
  bool isFull() const { return text_.size() > kLargestFile; }

  std::string prefix_;
  std::string text_;
  vm::Machine* machine_ = nullptr;
};

/// A journal on virtual time, whose log is on standard error.
struct Desk {
  explicit Desk(LogLevel threshold)
      : log(os::Log::toStandardError(os::Sink::WhenFull::Wait, threshold)) {
    journal.addObserver(log);
  }
  Desk(const Desk&) = delete;
  Desk& operator=(const Desk&) = delete;
  ~Desk() { std::ignore = log.sink().drain(); }

  sim::Clock clock;
  vm::Journal journal{[this] { return clock.now; }};
  os::Log log;
};

struct Inputs {
  image::Root root;
  std::unique_ptr<bytecode::Program> program;  ///< If one was named.
};

Expected<Inputs> openInputs(const Request& request, vm::Journal& journal) {
  Inputs inputs;
  if (!request.root.empty()) RC_TRY(assign(inputs.root, image::Root::open(request.root)));
  const image::Image image = image::Image::of(inputs.root, request.init.api);
  if (!request.program.empty()) {
    RC_TRY(assign(inputs.program, vm::openProgram(request.program, image, journal)));
    RC_TRY(vm::checkLevel(*inputs.program, request.init.api));
  } else if (!image::hasBootScripts(image) && !image.root.has(vm::kPrecompiledPath) &&
             !request.namesScript()) {
    return fail("there is no init script in ", quote(request.root), ": at API ",
                image.dialect().api, " init starts with ", image::firstScript(image.dialect()));
  }
  return inputs;
}

Expected<vm::Boot> prepare(const Request& request, vm::Journal& journal) {
  auto inputs = openInputs(request, journal);
  if (!inputs) return Failure(inputs.error());
  return vm::Boot::prepare(std::move(inputs->root), request.init.api, std::move(inputs->program),
                           journal);
}

void supplyHardware(const image::Image& image, vm::RunOptions& options, vm::Journal& journal) {
  const sim::HardwareGuess guess = sim::guessHardware(image, options.settings);
  if (guess.value) {
    options.settings.push_back({"ro.boot.hardware", *guess.value});
    journal.record(vm::event::Assumption{
        {}, cat("ro.hardware is ", quote(*guess.value), ": ", guess.evidence)});
  } else if (!guess.candidates.empty()) {
    journal.record(
        vm::event::Assumption{{},
                              cat("ro.hardware is unknown, which leaves out the device's own "
                                  "script; give --prop ro.hardware= one of ",
                                  printable(join(guess.candidates, ", ")))});
  }
}

Expected<RunPointer> runOf(const Request& request, vm::Boot boot, std::string_view trace) {
  auto recording = analysis::Recording::parse(trace);
  if (!recording)
    return failFrom(recording.error(),
                    request.replay.empty() ? "the trace" : quote(request.replay));
  return std::make_unique<analysis::Run>(std::move(boot), request.program, request.scenario,
                                         std::move(*recording));
}

Expected<void> keepTrace(const Request& request, std::string_view trace) {
  if (request.init.trace.empty()) return {};
  const auto written = overwriteOutput(request.init.trace, trace);
  if (!written) return failFrom(written.error(), "--trace");
  return {};
}

/// A trace that is written as the boot goes on cannot be whole if the disk has filled.
void removeIfCutShort(const std::string& trace, const Error& error) {
  if (error.code == ENOSPC || error.code == EDQUOT || error.code == EFBIG) discardOutput(trace);
}

Expected<RunPointer> examine(const Request& request, const Expected<std::string>& trace) {
  if (!trace) return Failure(trace.error());
  Desk desk(LogLevel::Always);
  auto boot = prepare(request, desk.journal);
  if (!boot) return Failure(boot.error());
  return runOf(request, std::move(*boot), *trace);
}

}  // namespace

Expected<RunPointer> simulate(const Request& request) {
  Desk desk(request.init.logLevel);
  auto boot = prepare(request, desk.journal);
  if (!boot) return Failure(boot.error());
  if (!request.showsLog) desk.log.setThreshold(LogLevel::Always);

  Recorder recorder(request.root);
  desk.journal.addObserver(recorder);
  for (const std::string& text : request.assumptions)
    desk.journal.record(vm::event::Assumption{{}, text});
  vm::RunOptions options = request.init.run;
  supplyHardware(boot->image, options, desk.journal);

  sim::Simulator simulator(*boot, desk.clock, desk.journal);
  scenario::Director director(request.scenario, simulator, desk.journal);
  simulator.deferTo(director);
  {
    vm::Machine machine(*boot, director, desk.journal, options);
    RC_TRY(recorder.record(machine));
  }
  RC_TRY(keepTrace(request, recorder.text()));
  return runOf(request, std::move(*boot), recorder.text());
}

Expected<RunPointer> replay(const Request& request) {
  return examine(request, readFile(request.replay));
}

Expected<bool> bootSandbox(const Request& request) {
  auto inputs = [&] {
    Desk desk(request.init.logLevel);
    return openInputs(request, desk.journal);
  }();
  if (!inputs) return Failure(inputs.error());
  auto succeeded =
      os::runSandbox({request.root, request.data,
                      std::string(inputs->program ? inputs->program->bytes() : ""), request.init});
  if (!succeeded) removeIfCutShort(request.init.trace, succeeded.error());
  return succeeded;
}

Expected<RunPointer> recordSandbox(const Request& request) {
  // The trace that was asked for may be a pipe, which could not be read back.
  const UniqueFd memory(::memfd_create("trace", MFD_CLOEXEC));
  if (!memory) return failErrno("cannot keep the trace");

  Request recorded = request;
  recorded.init.trace = cat("/proc/self/fd/", memory.get());
  RC_TRY(bootSandbox(recorded));
  const auto trace = readAll(memory.get());
  if (trace) RC_TRY(keepTrace(request, *trace));
  return examine(request, trace);
}

}  // namespace rc::tools

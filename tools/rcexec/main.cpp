#include <unistd.h>

#include <algorithm>

#include "common/options.h"
#include "linux/init.h"
#include "linux/invocation.h"
#include "linux/log.h"
#include "linux/sandbox.h"
#include "linux/status_socket.h"
#include "property/toolbox.h"
#include "sim/simulator.h"
#include "vm/machine.h"

namespace rc::tools {
namespace {

using Words = std::span<const std::string>;

struct Options {
  cl::OptionCategory category{"Options"};
  cl::opt<std::string> program{cl::Positional, cl::cat(category),
                               cl::desc("[PROGRAM.rcb | SCRIPT.rc]")};
  cl::opt<bool> simulate{"simulate", cl::cat(category),
                         cl::desc("Boot on virtual time, touching nothing")};
  cl::opt<bool> sandbox{"sandbox", cl::cat(category),
                        cl::desc("Boot --root for real, in new namespaces")};
  cl::opt<bool> status{"status", cl::cat(category),
                       cl::desc("Ask the running init about its queue and services")};
  cl::opt<bool> json{"json", cl::cat(category), cl::desc("Print --status as JSON")};
  cl::opt<std::string> root{"root", cl::cat(category), cl::value_desc("DIR"),
                            cl::desc("The image to boot")};
  cl::opt<std::string> data{"data", cl::cat(category), cl::value_desc("DIR"),
                            cl::desc("The sandbox's /data, kept between runs")};
  cl::opt<std::string> until{"until", cl::cat(category), cl::value_desc("NAME=VALUE"),
                             cl::desc("End when this property gets this value")};
  cl::opt<std::string> timeout{"timeout", cl::cat(category), cl::value_desc("SECONDS"),
                               cl::desc("Fail if the run has not ended by then")};
  cl::opt<std::string> trace{"trace", cl::cat(category), cl::value_desc("FILE"),
                             cl::desc("Write every event as a line of JSON")};
  cl::opt<bool> verbose{"verbose", cl::cat(category),
                        cl::desc("Also log every command and property")};
  cl::opt<bool> quiet{"quiet", cl::cat(category), cl::desc("Log only what goes wrong")};
  PropOption props{category, "Set a property before the image's own are loaded"};
  ApiOption api{category};
};

Expected<os::InitArguments> readRunFlags(const Options& options) {
  os::InitArguments arguments{.trace = options.trace};
  if (options.verbose || options.quiet)
    arguments.logLevel = options.verbose ? vm::LogLevel::Debug : vm::LogLevel::Warning;
  RC_TRY(assign(arguments.api, options.api.get()));
  RC_TRY(assign(arguments.run.settings, options.props.get()));
  if (options.until.getNumOccurrences() > 0)
    RC_TRY(assign(arguments.run.until, inFlag("--until", property::parseSetting(options.until))));
  if (options.timeout.getNumOccurrences() > 0)
    RC_TRY(assign(arguments.run.timeout, inFlag("--timeout", vm::parseSeconds(options.timeout))));
  return arguments;
}

Expected<std::unique_ptr<bytecode::Program>> openNamedProgram(const Options& options,
                                                              const image::Image& image,
                                                              vm::Journal& journal) {
  if (!options.program.empty()) return vm::openProgram(options.program, image, journal);
  if (!image::hasBootScripts(image) && !image.root.has(vm::kPrecompiledPath) &&
      !options.props.names("ro.boot.init_rc")) {
    return fail("there is no init script in ", quote(options.root), ": at API ",
                image.dialect().api, " init starts with ", image::firstScript(image.dialect()));
  }
  return nullptr;
}

Expected<ExitStatus> simulate(const vm::Boot& boot, const os::InitArguments& arguments,
                              sim::Clock& clock, vm::Journal& journal) {
  sim::Simulator simulator(boot, clock, journal);
  std::optional<os::Trace> trace;
  if (!arguments.trace.empty()) {
    RC_TRY(assign(trace, os::Trace::create(arguments.trace, os::Sink::WhenFull::Wait)));
    journal.addObserver(*trace);
  }
  const vm::Outcome outcome = vm::Machine(boot, simulator, journal, arguments.run).run();
  journal.log(vm::LogLevel::Always, describe(outcome));
  if (trace) RC_TRY(trace->finish());
  return outcome.succeeded() ? Succeeded : Failed;
}

Expected<ExitStatus> boot(const Options& options, os::InitArguments arguments, os::Log& log) {
  sim::Clock clock;
  vm::Journal journal([&clock] { return clock.now; });
  journal.addObserver(log);

  auto root = openRoot(options.root);
  if (!root) return Failure(root.error());
  auto program = openNamedProgram(options, image::Image::of(*root, arguments.api), journal);
  if (!program) return Failure(program.error());
  if (*program) RC_TRY(vm::checkLevel(**program, arguments.api));

  if (options.simulate) {
    const auto prepared =
        vm::Boot::prepare(std::move(*root), arguments.api, std::move(*program), journal);
    if (!prepared) return Failure(prepared.error());
    return simulate(*prepared, arguments, clock, journal);
  }
  std::ignore = log.sink().drain();
  const auto succeeded =
      os::runSandbox({options.root, options.data, std::string(*program ? (*program)->bytes() : ""),
                      std::move(arguments)});
  if (!succeeded) return Failure(succeeded.error());
  return *succeeded ? Succeeded : Failed;
}

Expected<ExitStatus> showStatus(bool asJson) {
  const auto report = os::askForStatus();
  if (!report) return Failure(report.error());
  RC_TRY(print(asJson ? report->json : report->text));
  return Succeeded;
}

Expected<ExitStatus> run(const Options& options) {
  const int modes = int{options.simulate} + int{options.sandbox} + int{options.status};
  if (modes == 0)
    return fail(
        "init scripts wreck the machine they run on, so rcexec runs them only as PID 1; use "
        "--simulate or --sandbox");
  if (modes > 1) return fail("choose one of --simulate, --sandbox and --status");
  if (options.status) return showStatus(options.json);
  if (options.root.empty() && options.sandbox) return fail("--sandbox needs --root DIR");
  if (options.root.empty() && options.program.empty())
    return fail("give a program, a script or --root DIR");
  if (!options.data.empty() && !options.sandbox) return fail("--data is for --sandbox");

  auto arguments = readRunFlags(options);
  if (!arguments) return Failure(arguments.error());
  os::Log log = os::Log::toStandardError(os::Sink::WhenFull::Wait, arguments->logLevel);
  auto status = boot(options, std::move(*arguments), log);
  std::ignore = log.sink().drain();
  return status;
}

std::optional<int> runApplet(std::string_view name, Words arguments) {
  if (name == "getprop") return property::getpropMain(arguments);
  if (name == "setprop") return property::setpropMain(arguments);
  if (name == "start") return property::startMain(arguments);
  if (name == "stop") return property::stopMain(arguments);
  if (name == "ueventd" || name == "watchdogd")
    return giveUp(name, {"rcexec cannot act as this program"});
  return std::nullopt;
}

}  // namespace
}  // namespace rc::tools

int main(int argc, char** argv) {
  const std::string_view path = argc > 0 ? argv[0] : "";
  const std::vector<std::string> arguments(argv + std::min(argc, 1), argv + argc);
  if (const auto status = rc::tools::runApplet(path.substr(path.rfind('/') + 1), arguments))
    return *status;
  if (rc::os::isInvokedAsInit(arguments))
    rc::os::runAsInit(rc::os::InitArguments::parse(arguments));

  rc::tools::Options options;
  if (!rc::parseCommandLine(argc, argv, "rcexec",
                            "Runs Android init scripts: simulated, in a sandbox, or as PID 1.",
                            options.category)) {
    return rc::Unusable;
  }
  return rc::tools::statusOf("rcexec", rc::tools::run(options));
}

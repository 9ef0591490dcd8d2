#include "rcexec/request.h"

#include "common/options.h"
#include "support/output.h"

namespace rc::tools {
namespace {

using Mode = Request::Mode;
using Words = std::vector<std::string>;

struct Options {
  template <typename Flag>
  struct Described : Flag {
    Described(Options& options, llvm::StringRef name, llvm::StringRef value,
              llvm::StringRef description)
        : Flag(name, cl::cat(options.category), cl::value_desc(value), cl::desc(description)) {}
    bool isGiven() const { return this->getNumOccurrences() > 0; }
  };
  using Switch = Described<cl::opt<bool>>;
  using Text = Described<cl::opt<std::string>>;
  using Texts = Described<cl::list<std::string>>;

  cl::OptionCategory category{"Options"};
  cl::opt<std::string> program{cl::Positional, cl::cat(category),
                               cl::desc("[PROGRAM.rcb | SCRIPT.rc]")};
  Switch simulate{*this, "simulate", "", "Boot on virtual time, touching nothing"};
  Switch sandbox{*this, "sandbox", "", "Boot --root for real, in new namespaces"};
  Text replay{*this, "replay", "TRACE", "Boot nothing, and examine the trace of an earlier run"};
  Switch status{*this, "status", "", "Ask the running init about its queue and services"};

  Text root{*this, "root", "DIR", "The image to boot; or, to simulate, a dump or a device tree"};
  Text data{*this, "data", "DIR", "The sandbox's /data, kept between runs"};
  Text until{*this, "until", "NAME=VALUE", "End when this property gets this value"};
  Text timeout{*this, "timeout", "SECONDS", "Fail if the run has not ended by then"};
  PropOption props{category, "Set a property before the image's own are loaded"};
  ApiOption api{category};

  Text scenario{*this, "scenario", "FILE", "Inject its faults, and check what it expects"};
  Texts kill{*this, "kill", "SERVICE[,WHEN]",
             "Kill it at a time, or on NAME=VALUE (default: sys.boot_completed=1)"};
  Texts crash{*this, "crash", "SERVICE", "Have it crash each time it starts"};
  Texts hang{*this, "hang", "SERVICE", "Have it do nothing and never exit"};
  Texts exit{*this, "exit", "SERVICE=STATUS", "Have it exit so each time it starts"};
  Texts set{*this, "set", "TIME,NAME=VALUE", "Set a property at a time"};
  Text runFor{*this, "run-for", "TIME", "End the run, as a success, at this time"};
  Switch charger{*this, "charger", "", "Boot in charger mode"};
  Switch assumeNothing{*this, "assume-nothing", "", "Do not assume that some program ends a wait"};

  Texts why{*this, "why", "WHAT",
            "Explain a service, a property, NAME=VALUE, an event, a script or FILE:LINE"};
  Text compare{*this, "compare", "DIR|COMMIT[..COMMIT]",
               "Show how the boot of --root differs from this earlier one"};
  Text trace{*this, "trace", "FILE", "Write every event as a line of JSON"};
  Text report{*this, "report", "FILE", "Write the boot as one HTML page"};
  Text perfetto{*this, "perfetto", "FILE", "Write the timeline for Perfetto"};
  Text graph{*this, "graph", "FILE", "Write the triggers and restarts for Graphviz"};
  Text junit{*this, "junit", "FILE", "Write the scenario's results as JUnit XML"};
  Switch json{*this, "json", "", "Print --status or --why as JSON"};
  Switch log{*this, "log", "", "Also show init's log of a simulated boot"};
  Switch verbose{*this, "verbose", "", "Also log every command and property"};
  Switch quiet{*this, "quiet", "", "Log only what goes wrong"};
};

Expected<Mode> readMode(const Options& options) {
  const int modes = int{options.simulate} + int{options.sandbox} + int{options.status} +
                    int{options.replay.isGiven()};
  if (modes == 0)
    return fail(
        "init scripts wreck the machine they run on, so rcexec runs them only as PID 1; use "
        "--simulate or --sandbox");
  if (modes > 1) return fail("choose one of --simulate, --sandbox, --replay and --status");
  if (options.status) return Mode::Status;
  if (options.root.empty() && options.sandbox) return fail("--sandbox needs --root DIR");
  if (options.root.empty() && options.program.empty())
    return fail("give a program, a script or --root DIR");
  if (!options.data.empty() && !options.sandbox) return fail("--data is for --sandbox");
  if (options.json && options.why.empty()) return fail("--json is for --status and --why");
  if (options.replay.isGiven() && options.trace.isGiven())
    return fail("--replay reads a trace, and writes none");
  if (options.compare.isGiven() &&
      (!options.simulate || !options.program.empty() || options.compare.empty()))
    return fail("--compare needs --simulate, --root DIR, and a folder or a commit");
  return options.simulate ? Mode::Simulate : options.sandbox ? Mode::Sandbox : Mode::Replay;
}

Expected<os::InitArguments> readRunFlags(const Options& options) {
  os::InitArguments arguments{.trace = options.trace};
  if (options.verbose || options.quiet)
    arguments.logLevel = options.verbose ? vm::LogLevel::Debug : vm::LogLevel::Warning;
  RC_TRY(assign(arguments.api, options.api.get()));
  RC_TRY(assign(arguments.run.settings, options.props.get()));
  if (options.until.isGiven())
    RC_TRY(assign(arguments.run.until, inFlag("--until", property::parseSetting(options.until))));
  if (options.timeout.isGiven())
    RC_TRY(assign(arguments.run.timeout, inFlag("--timeout", vm::parseSeconds(options.timeout))));
  return arguments;
}

/// The parts before and after the first `separator`.
std::pair<std::string, std::string> cut(llvm::StringRef text, char separator) {
  const auto parts = text.split(separator);
  return {parts.first.str(), parts.second.str()};
}

/// Each of these flags stands for a line of a scenario.
Expected<void> readFaultFlags(const Options& options, scenario::Scenario& scenario) {
  for (const std::string& text : options.kill) {
    const auto [service, when] = cut(text, ',');
    const auto [name, value] = cut(when.empty() ? "sys.boot_completed=1" : when, '=');
    RC_TRY(scenario.readFlag("--kill", when.empty() || contains(when, "=")
                                           ? Words{"when", name, value, "kill", service}
                                           : Words{"at", when, "kill", service}));
  }
  for (const std::string& service : options.crash)
    RC_TRY(scenario.readFlag("--crash", Words{"service", service, "crashes"}));
  for (const std::string& service : options.hang)
    RC_TRY(scenario.readFlag("--hang", Words{"service", service, "hangs"}));
  for (const std::string& text : options.exit) {
    const auto [service, status] = cut(text, '=');
    RC_TRY(scenario.readFlag("--exit", Words{"service", service, "exits", status}));
  }
  for (const std::string& text : options.set) {
    const auto [time, setting] = cut(text, ',');
    if (!contains(setting, "=")) return fail("--set: expected TIME,NAME=VALUE, not ", quote(text));
    const auto [name, value] = cut(setting, '=');
    RC_TRY(scenario.readFlag("--set", Words{"at", time, "setprop", name, value}));
  }
  if (options.runFor.isGiven())
    RC_TRY(scenario.readFlag("--run-for", Words{"run", options.runFor}));
  if (options.charger) RC_TRY(scenario.readFlag("--charger", Words{"boot", "charger"}));
  if (options.assumeNothing)
    RC_TRY(scenario.readFlag("--assume-nothing", Words{"assume", "nothing"}));
  return {};
}

Expected<Request> requestOf(const Options& options) {
  Request request{.root = options.root,
                  .data = options.data,
                  .program = options.program,
                  .replay = options.replay,
                  .baseline = options.compare,
                  .scenarioPath = options.scenario,
                  .questions = {options.why.begin(), options.why.end()},
                  .files = {options.junit, options.report, options.perfetto, options.graph},
                  .json = options.json,
                  .showsLog = options.log || options.verbose || options.quiet,
                  .quiet = options.quiet};
  RC_TRY(assign(request.mode, readMode(options)));
  RC_TRY(assign(request.init, readRunFlags(options)));
  RC_TRY(checkOutputs(
      Words{options.trace, options.junit, options.report, options.perfetto, options.graph},
      Words{options.program, options.scenario, options.replay}));
  if (options.scenario.isGiven()) {
    auto text = readFile(options.scenario);
    if (!text) return Failure(text.error());
    RC_TRY(request.scenario.read(options.scenario, std::move(*text)));
  }
  RC_TRY(readFaultFlags(options, request.scenario));
  if (options.junit.isGiven() && request.scenario.expectations.empty())
    return fail("--junit needs a --scenario that expects something");

  request.scenario.applyTo(request.init.run);
  request.scenario.until = request.init.run.until;
  request.init.scenario = request.scenario.sources;
  return request;
}

}  // namespace

std::optional<Expected<Request>> readRequest(int argc, const char* const* argv) {
  Options options;
  if (!parseCommandLine(argc, argv, "rcexec",
                        "Runs Android init scripts: simulated, in a sandbox, or as PID 1.",
                        options.category))
    return std::nullopt;
  return requestOf(options);
}

}  // namespace rc::tools

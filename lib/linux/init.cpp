#include "linux/init.h"

#include <sys/stat.h>

#include "linux/first_stage.h"
#include "linux/kernel.h"
#include "linux/kernel_settings.h"
#include "linux/power.h"
#include "linux/second_stage.h"
#include "linux/stages.h"
#include "scenario/director.h"
#include "vm/machine.h"

namespace rc::os {
namespace {

using vm::LogLevel;

Log openLog(Habitat habitat, LogLevel threshold) {
  auto kernelLog = habitat == Habitat::Machine ? Log::toKernel() : fail("not ours");
  Log log =
      kernelLog ? std::move(*kernelLog) : Log::toStandardError(Sink::WhenFull::Drop, threshold);
  log.setThreshold(threshold);
  return log;
}

/// A sandbox's /proc shows the host's command line, which is not about this boot.
std::string procOf(Habitat habitat) { return isSandbox(habitat) ? "/dev/null" : "/proc"; }

/// The level as far as it can be told before anything is mounted.
language::Dialect earlyDialect(std::optional<int> api) {
  if (const auto root = image::Root::open("/"); root && !api) api = image::findLevel(*root);
  return {api.value_or(language::kNewestApi)};
}

class Init {
 public:
  Init(InitArguments arguments, Habitat habitat, Log& log)
      : arguments_(std::move(arguments)), habitat_(habitat), log_(log), journal_(EventLoop::now) {
    journal_.addObserver(log);
  }

  [[noreturn]] void run(const language::Dialect& early,
                        const std::vector<std::string>& earlyProblems) {
    for (const std::string& problem : earlyProblems) journal_.log(LogLevel::Warning, problem);
    for (const std::string& ignored : arguments_.ignored) journal_.log(LogLevel::Info, ignored);
    const auto passed = habitat_ == Habitat::Machine
                            ? passEarlyStages(arguments_, early,
                                              [this](const std::string& line) {
                                                journal_.log(LogLevel::Error, line);
                                              })
                            : Expected<void>();
    openTrace();
    auto outcome = passed ? boot() : Failure(passed.error());
    if (!outcome) {
      outcome = vm::Outcome{.kind = vm::Outcome::Kind::Reboot,
                            .fatal = true,
                            .target = faultTarget_,
                            .reason = "init cannot start: " + outcome.error().message};
    }
    if (const auto traced = trace_ ? trace_->finish() : Expected<void>(); !traced)
      journal_.log(LogLevel::Error, traced.error().message);
    journal_.log(LogLevel::Always, describe(*outcome));
    trace_.reset();  // Its file would keep a disk busy.
    endInit(*outcome, habitat_, log_);
  }

 private:
  void openTrace() {
    if (arguments_.trace.empty()) return;
    auto opened = isSandbox(habitat_) ? Trace(UniqueFd(kSandboxTraceFd), Sink::WhenFull::Drop)
                                      : Trace::create(arguments_.trace, Sink::WhenFull::Drop);
    if (!opened)
      return journal_.log(LogLevel::Error, "there will be no trace: ", opened.error().message);
    journal_.addObserver(trace_.emplace(std::move(*opened)));
  }

  /// A program that was named and cannot be used must not leave the machine without an init.
  Expected<vm::Boot> prepare() {
    const auto root = image::Root::open("/");
    if (!root) return Failure(root.error());
    if (!arguments_.program.empty()) {
      auto program =
          vm::openProgram(arguments_.program, image::Image::of(*root, arguments_.api), journal_);
      auto named = program ? vm::Boot::prepare(*root, arguments_.api, std::move(*program), journal_)
                           : Failure(program.error());
      if (named) return named;
      journal_.log(LogLevel::Error, named.error().message, "; booting the image instead");
    }
    auto boot = vm::Boot::prepare(*root, arguments_.api, nullptr, journal_);
    if (boot && !arguments_.api && !isSandbox(habitat_) && !image::findLevel(*root)) {
      journal_.log(LogLevel::Warning, "nothing shows the API level, so ", boot->image.dialect().api,
                   " is assumed; state it with ", vm::kLevelParameter,
                   "=N on the kernel's command line, or with --api");
    }
    return boot;
  }

  void addKernelSettings(const language::Dialect& dialect) {
    std::vector<property::Setting>& settings = arguments_.run.settings;
    for (auto& setting : kernelSettings(dialect, arguments_.bootParameters, procOf(habitat_)))
      settings.push_back(std::move(setting));
  }

  Expected<vm::Outcome> boot() {
    const auto boot = prepare();
    if (!boot) return Failure(boot.error());
    addKernelSettings(boot->image.dialect());

    property::Store given;
    for (const property::Setting& setting : arguments_.run.settings)
      std::ignore = given.set(setting.name, setting.value);
    faultTarget_ = vm::fatalRebootTarget(boot->image.dialect(), given);
    rebootOnFault(faultTarget_, habitat_, log_);

    const auto kernel = Kernel::create(habitat_, boot->image.dialect().api, boot->contexts,
                                       journal_, log_, trace_ ? &*trace_ : nullptr);
    if (!kernel) return Failure(kernel.error());
    if (boot->image.dialect().marksBooting()) markBooting();
    if (!arguments_.scenario.empty())
      return scenario::play(arguments_.scenario, *boot, **kernel, journal_, arguments_.run);
    return vm::Machine(*boot, **kernel, journal_, arguments_.run).run();
  }

  InitArguments arguments_;
  Habitat habitat_;
  Log& log_;
  vm::Journal journal_;
  std::optional<Trace> trace_;
  std::string faultTarget_{language::Dialect().fatalRebootTarget()};
};

}  // namespace

void runAsInit(InitArguments arguments) {
  ::umask(0);
  forgetInheritedSignals();
  const Habitat habitat = arguments.habitat ? *arguments.habitat : discoverHabitat();
  std::vector<std::string> problems;
  const Warn keep = [&](const std::string& problem) { problems.push_back(problem); };
  if (!arguments.api && habitat == Habitat::Machine) arguments.api = statedLevel("/proc", keep);
  const language::Dialect early = earlyDialect(arguments.api);
  if (!isSandbox(habitat)) prepareFileSystems(habitat, early, keep);
  Log log = openLog(habitat, arguments.logLevel);
  rebootOnFault(early.fatalRebootTarget(), habitat, log);
  Init(std::move(arguments), habitat, log).run(early, problems);
}

}  // namespace rc::os

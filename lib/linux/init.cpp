#include "linux/init.h"

#include <sys/stat.h>
#include <sys/utsname.h>

#include <cstdlib>

#include "linux/first_stage.h"
#include "linux/kernel.h"
#include "linux/power.h"
#include "linux/stages.h"
#include "property/boot_settings.h"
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

class Init {
 public:
  Init(InitArguments arguments, Habitat habitat, Log& log)
      : arguments_(std::move(arguments)), habitat_(habitat), log_(log), journal_(EventLoop::now) {
    journal_.addObserver(log);
  }

  [[noreturn]] void run(const std::vector<std::string>& earlyProblems) {
    for (const std::string& problem : earlyProblems) journal_.log(LogLevel::Warning, problem);
    for (const std::string& ignored : arguments_.ignored) journal_.log(LogLevel::Info, ignored);
    const auto passed = habitat_ == Habitat::Machine
                            ? passEarlyStages(arguments_,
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
    return vm::Boot::prepare(*root, arguments_.api, nullptr, journal_);
  }

  /// A sandbox's /proc shows the host's command line, which is not about this boot.
  void addKernelSettings(const language::Dialect& dialect) {
    std::vector<property::Setting>& settings = arguments_.run.settings;
    const std::string proc = isSandbox(habitat_) ? "/dev/null" : "/proc";
    for (auto& setting : property::readBootSettings(arguments_.bootParameters, proc, dialect.api))
      settings.push_back(std::move(setting));

    utsname system{};
    if (dialect.api >= 31 && ::uname(&system) == 0) {
      char* minor = nullptr;
      const long major = std::strtol(system.release, &minor, 10);
      if (*minor == '.')
        settings.push_back(
            {"ro.kernel.version", cat(major, '.', std::strtol(minor + 1, nullptr, 10))});
    }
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
    // Stock scripts remove this when the file systems are ready, and firmware loaders wait for
    // that.
    ::mknod("/dev/.booting", S_IFREG, 0);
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
  const auto problems =
      isSandbox(habitat) ? std::vector<std::string>() : prepareFileSystems(habitat);
  Log log = openLog(habitat, arguments.logLevel);
  rebootOnFault(language::Dialect().fatalRebootTarget(), habitat, log);
  Init(std::move(arguments), habitat, log).run(problems);
}

}  // namespace rc::os

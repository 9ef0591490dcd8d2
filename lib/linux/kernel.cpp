#include "linux/kernel.h"

#include <malloc.h>
#include <sys/stat.h>

#include <csignal>

#include "language/unsupported.h"
#include "linux/file_commands.h"
#include "property/paths.h"
#include "support/paths.h"
#include "ueventd/daemons.h"
#include "vm/machine.h"
#include "vm/status.h"

namespace rc::os {
namespace {

using vm::LogLevel;

constexpr Duration kOutputRetry = std::chrono::milliseconds(20);

LogLevel thresholdFor(int kernelLevel) {
  if (kernelLevel >= 7) return LogLevel::Debug;
  if (kernelLevel == 6) return LogLevel::Info;
  return kernelLevel >= 4 ? LogLevel::Warning : LogLevel::Error;
}

Warn warningsTo(vm::Journal& journal) {
  return [&journal](const std::string& line) { journal.log(LogLevel::Warning, line); };
}

}  // namespace

Kernel::Kernel(Habitat habitat, int api, const property::Contexts& contexts, vm::Journal& journal,
               Log& log, Trace* trace, std::unique_ptr<EventLoop> loop, Signals signals,
               property::SharedAreas areas)
    : habitat_(habitat),
      generation_{api},
      journal_(journal),
      log_(log),
      trace_(trace),
      loop_(std::move(loop)),
      signals_(std::move(signals)),
      device_(habitat, contexts, *loop_, journal, log),
      areas_(std::move(areas)),
      children_(habitat, {api}, areas_.workspace(), device_, journal, log),
      relabels_(
          std::bind_front(&Device::restoreLabels, &device_),
          [this](const property::Setting& done) { machine_->request(done, [](auto) {}); },
          warningsTo(journal)),
      persistent_(property::kPersistentDirectory, generation_),
      consoles_(*loop_, journal) {}

Expected<std::unique_ptr<Kernel>> Kernel::create(Habitat habitat, int api,
                                                 const property::Contexts& contexts,
                                                 vm::Journal& journal, Log& log, Trace* trace) {
  auto loop = EventLoop::create();
  if (!loop) return Failure(loop.error());
  auto signals = Signals::intercept({SIGCHLD, SIGTERM, SIGINT, SIGQUIT, SIGPIPE, SIGXFSZ});
  if (!signals) return Failure(signals.error());
  auto areas = property::SharedAreas::create(contexts, property::kAreaDirectory, {api});
  if (!areas) return Failure(areas.error());

  std::unique_ptr<Kernel> kernel(new Kernel(habitat, api, contexts, journal, log, trace,
                                            std::move(*loop), std::move(*signals),
                                            std::move(*areas)));
  RC_TRY(kernel->listen());
  return kernel;
}

Expected<void> Kernel::listen() {
  auto signalled = loop_->watch(signals_.fd(), [this] { handleSignals(); });
  if (!signalled) return Failure(signalled.error());
  signalled_ = std::move(*signalled);
  // A socket keeps the domain that made it, and an old init gets its own only in `early-init`.
  const bool awaitsDomain =
      device_.hasPolicy() && !language::Dialect{generation_.api}.executesIntoDomain();
  return awaitsDomain ? Expected<void>() : openSockets();
}

void Kernel::endEarlyInit() {
  device_.makeNodes(*loop_);
  if (const auto opened = propertyServer_ ? Expected<void>() : openSockets(); !opened)
    journal_.log(LogLevel::Error, "no other process can set properties: ", opened.error().message);
}

Expected<void> Kernel::openSockets() {
  const selinux::Labels& labels = device_.labels();
  RC_TRY(labels.makeDirectories(property::kSocketDirectory));
  // The status socket gets this context too, since no policy knows of it.
  const auto context =
      labels.forNew(cat(property::kSocketDirectory, '/', property::kSocketName), S_IFSOCK);
  const auto handle = [this](property::Request request, const property::Reply& reply) {
    handleRequest(std::move(request), reply);
  };
  RC_TRY(
      assign(propertyServer_, property::Server::create(*loop_, handle, property::kSocketDirectory,
                                                       {}, generation_, warningsTo(journal_))));

  // The boot can do without these.
  auto status = StatusSocket::create(*loop_, habitat_, [this] {
    return StatusReport{vm::statusText(*machine_), vm::statusJson(*machine_)};
  });
  if (status) {
    statusSocket_ = std::move(*status);
  } else {
    journal_.log(LogLevel::Warning, status.error().message);
  }
  if (const auto made = isSandbox(habitat_) ? consoles_.create() : Expected<void>(); !made) {
    journal_.log(LogLevel::Warning, made.error().message);
  }
  return {};
}

std::chrono::seconds Kernel::unixTime() {
  return std::chrono::floor<std::chrono::seconds>(
      std::chrono::system_clock::now().time_since_epoch());
}

void Kernel::idle(vm::Machine& machine, Instant deadline) {
  // Loading has left much free memory, which every fork would have to copy.
  if (!std::exchange(machine_, &machine)) ::malloc_trim(0);
  if (findUsbController()) return;
  std::array<EventLoop::Subscription, 2> readers;
  if (deadline > now()) {
    device_.usb().suspect();
    readers = {flush(log_.sink()), trace_ ? flush(trace_->sink()) : EventLoop::Subscription()};
  }
  loop_->poll(deadline);
  findUsbController();
}

/// If some is left, the result wakes init when the reader will take more.
EventLoop::Subscription Kernel::flush(Sink& sink) {
  if (sink.flush()) return {};
  auto watch = loop_->watch(
      sink.fd(), [] {}, EventLoop::Readiness::Writable);
  return watch ? std::move(*watch) : loop_->at(now() + kOutputRetry, [] {});
}

bool Kernel::findUsbController() {
  auto found = device_.usb().look();
  if (found) machine_->request(std::move(*found), [](property::Status) {});
  return found.has_value();
}

void Kernel::handleSignals() {
  while (const auto info = signals_.next()) {
    // A signal from outside our PID namespace has no sender. Our own children may not end the boot.
    const bool fromOutside = info->ssi_pid == 0 && habitat_ != Habitat::Machine;
    const auto number = static_cast<int>(info->ssi_signo);
    if (number == SIGCHLD) {
      children_.expectExits(static_cast<pid_t>(info->ssi_pid));
    } else if ((number == SIGTERM || number == SIGINT) && fromOutside) {
      machine_->requestShutdown("shutdown,container");
    } else if (number == SIGQUIT && fromOutside) {
      const std::string status = vm::statusText(*machine_);
      for (const std::string_view line : split(trim(status), '\n'))
        journal_.log(LogLevel::Always, line);
    }
  }
}

property::SetResult Kernel::checkSender(const property::Request& request) {
  if (generation_.listsSenders() || !device_.hasPolicy())
    RC_TRY(property::checkAccess(request.setting, request.peer, generation_));
  if (!device_.hasPolicy()) return {};
  RC_TRY(generation_.check(request.setting.name, ""));
  return device_.checkPolicy(property::asPolicySeesIt(request.setting, generation_),
                             request.context);
}

void Kernel::handleRequest(property::Request request, const property::Reply& reply) {
  if (const auto allowed = checkSender(request); !allowed) {
    journal_.log(LogLevel::Warning, "refusing pid ", request.peer.pid, ": ",
                 allowed.error().reason);
    return reply(allowed.error().status);
  }
  if (!RelabelQueue::isRequest(request.setting, generation_) || !device_.hasPolicy())
    return machine_->request(std::move(request.setting), reply);

  // The sender learns that the work is done when the property takes its value.
  const bool queued = relabels_.add(std::move(request.setting));
  reply(queued ? property::Status::Success : property::Status::SetFailed);
}

Expected<vm::Pid> Kernel::spawn(const vm::Launch& launch) {
  if (baseName(launch.command.front()) != "ueventd") return children_.spawn(launch);
  std::vector<property::Setting> exports(launch.exports.begin(), launch.exports.end());
  exports.push_back({ueventd::kLevelVariable, cat(generation_.api)});
  vm::Launch told = launch;
  told.exports = exports;
  return children_.spawn(told);
}

void Kernel::signalGroup(vm::Pid leader, vm::Signal signal) {
  const int number = signal == vm::Signal::Kill ? SIGKILL : SIGTERM;
  const auto pid = static_cast<pid_t>(leader);
  // The leader may have left its group, or, with a console, may not have made it yet.
  if (::getpgid(pid) != pid) ::kill(pid, number);
  ::kill(-pid, number);
  if (auto* groups = device_.groups()) groups->signal(pid, number);
}

Expected<void> Kernel::perform(language::Op op, const language::Arguments& arguments) {
  if (op != language::Op::Loglevel) return device_.perform(op, arguments);
  log_.setThreshold(thresholdFor(arguments.get<int>(language::Operand::Kind::Number)));
  return {};
}

Expected<vm::DataEncryption> Kernel::mountAll(std::string_view /*fstab*/,
                                              const language::Arguments& /*arguments*/,
                                              const property::Store& /*properties*/) {
  return language::unsupported("'mount_all'", "disks in a sandbox");
}

bool Kernel::hasAppeared(const std::string& path, bytecode::Origin /*waiter*/) {
  return device_.hasAppeared(path);
}

Expected<std::string> Kernel::readTrustedFile(const std::string& path) {
  return os::readTrustedFile(path);
}

std::vector<property::Setting> Kernel::loadPersistent() {
  property::PersistentStore::Loaded loaded = persistent_.load();
  for (const std::string& problem : loaded.problems) journal_.log(LogLevel::Warning, problem);
  return std::move(loaded.settings);
}

void Kernel::watchKeys(std::set<std::set<int>> chords) {
  auto watching = Keychords::watch(*loop_, std::move(chords), [this](const Keychords::Chord& keys) {
    machine_->pressKeys(keys);
  });
  if (!watching) return journal_.log(LogLevel::Warning, watching.error().message);
  keychords_ = std::move(*watching);
}

}  // namespace rc::os

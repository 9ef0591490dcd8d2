#include "ueventd/manager.h"

#include <csignal>

#include "ueventd/firmware.h"

namespace rc::ueventd {
namespace {

constexpr uint64_t kDefaultBufferBytes = uint64_t{16} << 20;

void answerInBackground(const Uevent& request, const Config& config, const Warn& warn) {
  const pid_t child = ::fork();
  if (child < 0) warn(failErrno("cannot fork to load firmware").value().message);
  if (child != 0) return;
  std::signal(SIGCHLD, SIG_DFL);
  ::_exit(attempt(loadFirmware(request, config, warn), warn) ? 0 : 1);
}

}  // namespace

Expected<std::unique_ptr<Manager>> Manager::start(const Config& config,
                                                  const PropertyLookup& property,
                                                  const Warn& warn) {
  auto socket = UeventSocket::open(config.receiveBufferBytes.value_or(kDefaultBufferBytes), warn);
  RC_TRY(socket);
  return std::unique_ptr<Manager>(new Manager(config, property, warn, std::move(*socket)));
}

Manager::Manager(const Config& config, const PropertyLookup& property, const Warn& warn,
                 UeventSocket socket)
    : config_(config),
      warn_(warn),
      socket_(std::move(socket)),
      labels_(selinux::Labels::ifActive(warn)),
      devices_(config, property, labels_, warn) {
  if (config.handlesModaliases.value_or(false)) {
    modules_ = Modules(std::vector<std::string>{"/odm/lib/modules", "/vendor/lib/modules"},
                       readFile("/proc/cmdline").value_or(""));
  }
}

void Manager::coldboot() {
  std::vector<Uevent> events;
  socket_.replay("/sys/devices", [&](const Uevent& event) { events.push_back(event); });
  devices_.coldboot(events);
  for (const Uevent& event : events) serveDriver(event);
}

void Manager::receive(int milliseconds) {
  const auto handle = [this](const Uevent& event) {
    devices_.handle(event);
    serveDriver(event);
  };
  socket_.receive(handle, milliseconds);
}

void Manager::serveDriver(const Uevent& event) {
  if (event.action != "add") return;
  if (event.subsystem == "firmware") answerInBackground(event, config_, warn_);
  if (event.modalias.empty()) return;
  for (const std::string& name : modules_.matching(event.modalias))
    attempt(modules_.load(name), warn_);
}

}  // namespace rc::ueventd

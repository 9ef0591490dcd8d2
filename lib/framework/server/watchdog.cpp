#include <condition_variable>
#include <csignal>
#include <thread>

#include "framework/log.h"
#include "framework/server/service.h"

namespace rc::framework {
namespace {

using std::chrono::milliseconds;

constexpr std::string_view kTimeoutProperty = "rczygote.watchdog.timeout_ms";

/// Android's minute, times the factor that slow devices set.
milliseconds timeoutOf(const Runtime& runtime) {
  const std::string text = runtime.property(kTimeoutProperty);
  if (const auto chosen = parseInt(text, 1)) return milliseconds(*chosen);
  if (!text.empty()) {
    log("watchdog", "ignoring ", kTimeoutProperty, ": ", quote(text), " is not a number above 0");
  }
  return std::chrono::minutes(
      parseInt(runtime.property("ro.hw_timeout_multiplier"), 1, 10000).value_or(1));
}

class Watchdog : public SystemService {
 public:
  explicit Watchdog(ServiceContext& context)
      : context_(context), timeout_(timeoutOf(context.runtime)) {}

  Expected<void> start() override {
    beat();
    thread_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
    return {};
  }

  bool takesCalls() const override { return false; }

 private:
  /// Shows that an idle main thread still turns its loop.
  void beat() {
    context_.pulse.beat();
    timer_ = context_.loop.at(EventLoop::now() + Duration(timeout_) / 4, [this] { beat(); });
  }

  void watch(const std::stop_token& stop) const {
    std::mutex mutex;
    std::condition_variable_any sleeper;
    std::unique_lock lock(mutex);
    while (!stop.stop_requested()) {
      const Pulse::Beat last = context_.pulse.last();
      if (EventLoop::now() >= last.when + timeout_) {
        log("watchdog", "killing system_server: stuck for ", timeout_.count(), " ms in ",
            last.doing);
        ::kill(::getpid(), SIGKILL);
      }
      sleeper.wait_until(lock, stop, last.when + timeout_, [] { return false; });
    }
  }

  ServiceContext& context_;
  const milliseconds timeout_;
  EventLoop::Subscription timer_;
  std::jthread thread_;
};

}  // namespace

std::unique_ptr<SystemService> makeWatchdog(ServiceContext& context) {
  return std::make_unique<Watchdog>(context);
}

}  // namespace rc::framework

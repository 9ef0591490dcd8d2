#include "ueventd/daemons.h"

#include <fcntl.h>
#include <linux/watchdog.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include <csignal>
#include <cstdlib>

#include "property/client.h"
#include "support/kernel_log.h"
#include "support/paths.h"
#include "ueventd/manager.h"

namespace rc::ueventd {
namespace {

using Words = std::span<const std::string>;

constexpr const char* kColdbootProperty = "ro.cold_boot_done";
constexpr const char* kColdbootFile = "/dev/.coldboot_done";

int refuse(std::string_view program, std::string_view why) {
  std::ignore = writeAll(STDERR_FILENO, cat(program, ": error: ", why, '\n'));
  return 2;
}

int runDaemon(std::string_view program, const std::function<Expected<void>(const Warn&)>& body) {
  if (const auto opened = property::Client().open(); !opened) {
    return refuse(program, cat("it takes over the machine's devices, so it runs only under an "
                               "Android init: ",
                               opened.error().message));
  }
  // As a service, a daemon's own output goes nowhere.
  const auto log = openKernelLog();
  const Warn warn = [&](const std::string& line) {
    if (log)
      std::ignore = writeAll(log->get(), cat("<3>", program, ": ", line.substr(0, 900), '\n'));
  };
  return attempt(body(warn), warn) ? 0 : 1;
}

/// A ueventd that init did not start goes by the image.
std::optional<int> levelOfInit() {
  const char* given = std::getenv(kLevelVariable);
  const auto level = language::parseApi(given ? given : "");
  return level ? std::optional(*level) : std::nullopt;
}

Expected<void> serveDevices(const Warn& warn) {
  ::umask(0);
  std::signal(SIGCHLD, SIG_IGN);
  const property::Client client;
  const PropertyLookup property = [&](std::string_view name) {
    return client.get(name).value_or("");
  };
  auto root = image::Root::open("/");
  RC_TRY(root);
  const auto image = image::Image::of(std::move(*root), levelOfInit());
  const Config config = loadConfig(image, property, warn);
  const auto manager = Manager::start(config, property, warn);
  RC_TRY(manager);

  if (property(kColdbootProperty) != "true" && !exists(kColdbootFile)) {
    (*manager)->coldboot();
    if (image.dialect().announcesColdboot()) {
      RC_TRY(client.set(kColdbootProperty, "true"));
    } else if (::mknod(kColdbootFile, S_IFREG, 0) != 0) {
      return failErrno("cannot make ", kColdbootFile);
    }
  }
  while (true) (*manager)->receive(-1);
}

Expected<void> feedWatchdog(int interval, int margin, const Warn& warn) {
  const auto watchdog = openFile("/dev/watchdog", O_RDWR);
  RC_TRY(watchdog);
  int timeout = interval + margin;
  if (::ioctl(watchdog->get(), WDIOC_SETTIMEOUT, &timeout) != 0) {
    warn(failErrno("cannot set a timeout of ", timeout, " s").value().message);
    if (::ioctl(watchdog->get(), WDIOC_GETTIMEOUT, &timeout) == 0)
      interval = std::max(timeout - margin, 1);
  }
  while (true) {
    attempt(writeAll(watchdog->get(), std::string(1, '\0')), warn);
    ::sleep(interval);
  }
}

}  // namespace

int ueventdMain(Words arguments) {
  if (!arguments.empty()) return refuse("ueventd", "it takes no arguments");
  return runDaemon("ueventd", serveDevices);
}

int watchdogdMain(Words arguments) {
  const auto seconds = [&](size_t index, int least) {
    return index < arguments.size() ? parseInt(arguments[index], least, INT32_MAX / 2) : 10;
  };
  const auto interval = seconds(0, 1);
  const auto margin = seconds(1, 0);
  if (!interval || !margin || arguments.size() > 2)
    return refuse("watchdogd", "expected [INTERVAL [MARGIN]], in whole seconds");
  return runDaemon("watchdogd", [&](const Warn& warn) {
    return feedWatchdog(static_cast<int>(*interval), static_cast<int>(*margin), warn);
  });
}

}  // namespace rc::ueventd

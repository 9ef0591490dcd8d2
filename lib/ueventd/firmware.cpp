#include "ueventd/firmware.h"

#include <fcntl.h>
#include <grp.h>

#include <algorithm>
#include <cstdlib>

#include "support/paths.h"
#include "support/subprocess.h"

namespace rc::ueventd {
namespace {

constexpr useconds_t kRetryPause = 100'000;

Expected<std::string> askHandler(const Config::FirmwareHandler& handler, const Uevent& request) {
  const auto answer = runToEnd({handler.program}, [&]() -> Expected<void> {
    ::setenv("FIRMWARE", request.firmware.c_str(), 1);
    ::setenv("DEVPATH", request.path.c_str(), 1);
    if (::setgid(static_cast<gid_t>(handler.group)) == 0 &&
        ::setuid(static_cast<uid_t>(handler.user)) == 0) {
      return {};
    }
    return failErrno("cannot change to its user");
  });
  RC_TRY(answer);
  if (contains(*answer, "..") || trim(*answer).empty())
    return fail(quote(handler.program), " gave the name ", quote(*answer));
  return std::string(trim(*answer));
}

std::string nameFor(const Uevent& request, const Config& config, const Warn& warn) {
  for (const Config::FirmwareHandler& handler : config.firmwareHandlers) {
    if (!covers({.pattern = handler.devicePath, .starsMatchSlashes = true}, request.path)) continue;
    const auto name = askHandler(handler, request);
    return attempt(name, warn) ? *name : request.firmware;
  }
  return request.firmware;
}

Expected<std::string> find(const std::string& name, const Config& config, const std::string& root) {
  std::vector<std::string> directories = config.firmwareDirectories;
  for (const auto& apex : entriesOf(root + "/apex")) {
    if (!contains(apex.name, "@"))
      directories.push_back(cat("/apex/", apex.name, "/etc/firmware/"));
  }
  for (const std::string& directory : directories) {
    if (const std::string path = cat(root, directory, name); exists(path)) return readFile(path);
  }
  return failWithCode(ENOENT, cat("no firmware ", quote(name), " in ", join(directories, ", ")));
}

}  // namespace

Expected<void> loadFirmware(const Uevent& request, const Config& config, const Warn& warn,
                            const std::string& root) {
  const std::string name = nameFor(request, config, warn);
  const std::string device = cat(root, "/sys", request.path);
  const auto loading = openFile(device + "/loading", O_WRONLY);
  RC_TRY(loading);

  const auto send = [&]() -> Expected<void> {
    while (true) {
      const bool booting = exists(root + "/dev/.booting");
      const auto content = find(name, config, root);
      if (content) {
        RC_TRY(writeAll(loading->get(), "1"));
        return writeExisting(device + "/data", *content);
      }
      if (!booting || !exists(device)) return Failure(content.error());
      ::usleep(kRetryPause);
    }
  };
  auto sent = send();
  RC_TRY(writeAll(loading->get(), sent ? "0" : "-1"));
  return sent;
}

}  // namespace rc::ueventd

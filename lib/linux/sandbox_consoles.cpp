#include "linux/sandbox_consoles.h"

#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include <array>
#include <cstdlib>

#include "support/files.h"

namespace rc::os {

Expected<void> SandboxConsoles::create() {
  RC_TRY(createLog("/dev/kmsg", 0600));
  RC_TRY(createLog("/dev/kmsg_debug", 0622));
  return createConsole();
}

Expected<void> SandboxConsoles::createLog(const std::string& path, mode_t mode) {
  if (::mkfifo(path.c_str(), mode) != 0) return failErrno("cannot make ", path);
  auto pipe = openFile(path, O_RDWR | O_NONBLOCK);
  if (!pipe) return Failure(pipe.error());
  return follow(std::move(*pipe), true);
}

Expected<void> SandboxConsoles::createConsole() {
  auto master = openFile("/dev/ptmx", O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (!master) return Failure(master.error());
  std::array<char, 64> name{};
  if (::unlockpt(master->get()) != 0 || ::ptsname_r(master->get(), name.data(), name.size()) != 0 ||
      ::mknod("/dev/console", S_IFREG, 0) != 0 ||
      ::mount(name.data(), "/dev/console", nullptr, MS_BIND, nullptr) != 0) {
    return failErrno("cannot make /dev/console");
  }
  terminal_.reset(::open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  return follow(std::move(*master), false);
}

Expected<void> SandboxConsoles::follow(UniqueFd fd, bool endsLines) {
  Stream& stream = streams_.emplace_back(Stream{.fd = std::move(fd), .endsLines = endsLines});
  auto readable = loop_.watch(stream.fd.get(), [this, &stream] { relay(stream); });
  if (!readable) return Failure(readable.error());
  stream.readable = std::move(*readable);
  return {};
}

void SandboxConsoles::drain() {
  for (Stream& stream : streams_) {
    stream.endsLines = true;
    relay(stream);
  }
}

void SandboxConsoles::relay(Stream& stream) {
  constexpr size_t kLongestLine = 4096;
  std::array<char, 65536> buffer;
  const ssize_t size = ::read(stream.fd.get(), buffer.data(), buffer.size());
  if (size < 0 && errno != EAGAIN) stream.readable.cancel();
  const std::string text = stream.partial.append(buffer.data(), std::max<ssize_t>(size, 0));

  auto lines = split(text, '\n');
  const bool keepsLast =
      lines.back().empty() || (!stream.endsLines && lines.back().size() < kLongestLine);
  stream.partial = keepsLast ? lines.back() : "";
  if (keepsLast) lines.pop_back();
  for (std::string_view line : lines) {
    if (line.ends_with('\r')) line.remove_suffix(1);
    journal_.log(vm::LogLevel::Always, "| ", printable(line));
  }
}

}  // namespace rc::os

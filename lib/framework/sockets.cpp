#include "framework/sockets.h"

#include <sys/socket.h>
#include <sys/un.h>

#include <algorithm>
#include <cstdlib>
#include <thread>

#include "framework/words.h"
#include "support/event_loop.h"

namespace rc::framework {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view kSocketVariable = "ANDROID_SOCKET_";

using Attach = int (*)(int, const sockaddr*, socklen_t);

/// A new socket, bound or connected.
Expected<UniqueFd> openSocket(const Address& address, Attach attach, std::string_view verb) {
  sockaddr_un raw{.sun_family = AF_UNIX};
  if (address.name.size() >= sizeof raw.sun_path) {
    return fail("the socket name ", quote(address.name), " is too long");
  }
  std::ranges::copy(address.name, raw.sun_path);
  if (address.name.starts_with('@')) raw.sun_path[0] = '\0';
  const auto size = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + address.name.size());

  UniqueFd socket(::socket(AF_UNIX, address.type | SOCK_CLOEXEC, 0));
  if (!socket || attach(socket.get(), reinterpret_cast<const sockaddr*>(&raw), size) != 0) {
    return failErrno("cannot ", verb, ' ', quote(address.name));
  }
  return socket;
}

std::optional<int> socketOption(int socket, int option) {
  int value = 0;
  socklen_t size = sizeof value;
  if (::getsockopt(socket, SOL_SOCKET, option, &value, &size) != 0) return std::nullopt;
  return value;
}

}  // namespace

Expected<UniqueFd> listenAt(const Address& address) {
  auto socket = openSocket(address, ::bind, "bind");
  if (socket && ::listen(socket->get(), SOMAXCONN) != 0) return failErrno("listen");
  return socket;
}

Expected<UniqueFd> connectTo(const Address& address, Duration patience) {
  const Instant start = EventLoop::now();
  for (Duration pause = 500us;; pause = std::min<Duration>(pause * 2, 50ms)) {
    auto socket = openSocket(address, ::connect, "connect to");
    const bool absent =
        !socket && (socket.error().code == ENOENT || socket.error().code == ECONNREFUSED);
    if (!absent || EventLoop::now() - start >= patience) return socket;
    std::this_thread::sleep_for(pause);
  }
}

Expected<UniqueFd> listenOnInitSocket(std::string_view name) {
  std::string variable = cat(kSocketVariable, name);
  std::ranges::replace_if(
      variable, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  const char* value = std::getenv(variable.c_str());
  if (!value) {
    return fail(variable, " is not set: the service needs the option 'socket ", name,
                " stream 660 root system'");
  }
  const auto number = parseInt(value, 0);
  if (!number) return fail(variable, " is ", quote(value), ", which is not a descriptor's number");
  const int fd = static_cast<int>(*number);
  if (socketOption(fd, SO_DOMAIN) != AF_UNIX || socketOption(fd, SO_TYPE) != SOCK_STREAM) {
    return fail(variable, " is ", fd, ", which is not an open Unix stream socket");
  }
  if (::listen(fd, SOMAXCONN) != 0) return failErrno("cannot listen on ", variable, '=', fd);
  return UniqueFd(fd);
}

void forgetInitSockets() {
  Words names;
  for (char** entry = environ; *entry; ++entry) {
    const std::string_view name = split(*entry, '=').front();
    if (name.starts_with(kSocketVariable)) names.emplace_back(name);
  }
  for (const std::string& name : names) ::unsetenv(name.c_str());
}

Expected<Credentials> peerOf(int socket) {
  ucred peer{};
  socklen_t size = sizeof peer;
  if (::getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0) {
    return failErrno("cannot tell who is connected");
  }
  return Credentials{peer.pid, peer.uid, peer.gid};
}

}  // namespace rc::framework

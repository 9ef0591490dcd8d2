#include "framework/acceptor.h"

#include <fcntl.h>
#include <sys/socket.h>

#include "framework/sockets.h"

namespace rc::framework {

Expected<void> Acceptor::start() {
  if (::fcntl(listener_.get(), F_SETFL, O_NONBLOCK) != 0) return failErrno("fcntl");
  auto watch = loop_.watch(listener_.get(), [this] { accept(); });
  if (!watch) return Failure(watch.error());
  subscription_ = std::move(*watch);
  return {};
}

void Acceptor::accept() {
  UniqueFd socket(::accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK));
  if (!socket) {
    // Out of descriptors, the listener stays ready and the loop would spin.
    if (errno != EAGAIN && errno != ECONNABORTED) pause();
    return;
  }
  if (const auto peer = peerOf(socket.get())) handler_(std::move(socket), *peer);
}

void Acceptor::pause() {
  subscription_ = loop_.at(EventLoop::now() + std::chrono::milliseconds(100), [this] {
    if (!start()) pause();
  });
}

}  // namespace rc::framework

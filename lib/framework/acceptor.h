#pragma once

#include <functional>

#include "framework/ids.h"
#include "support/event_loop.h"

namespace rc::framework {

/// Takes the connections that come to a listening socket.
class Acceptor {
 public:
  using Handler = std::function<void(UniqueFd, const Credentials&)>;

  Acceptor(EventLoop& loop, UniqueFd listener, Handler handler)
      : loop_(loop), listener_(std::move(listener)), handler_(std::move(handler)) {}
  Acceptor(const Acceptor&) = delete;
  Acceptor& operator=(const Acceptor&) = delete;

  Expected<void> start();

 private:
  void accept();
  void pause();

  EventLoop& loop_;
  UniqueFd listener_;
  Handler handler_;
  EventLoop::Subscription subscription_;
};

}  // namespace rc::framework

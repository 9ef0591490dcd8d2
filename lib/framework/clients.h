#pragma once

#include <algorithm>
#include <functional>
#include <list>
#include <variant>

#include "framework/ids.h"
#include "support/event_loop.h"

namespace rc::framework {

/// So that no one app or daemon can use up a server's descriptors. Root and system have no limit.
constexpr ptrdiff_t kMostConnectionsPerUid = 64;

/// The open connections of one server, each with the `State` that the server keeps for it.
template <typename State = std::monostate>
class Clients {
 public:
  struct Client {
    UniqueFd socket;
    Credentials peer;
    State state;
    EventLoop::Subscription watch;
  };
  using Handler = std::function<void(Client&)>;

  Clients(EventLoop& loop, Handler onReadable) : loop_(loop), onReadable_(std::move(onReadable)) {}
  Clients(const Clients&) = delete;
  Clients& operator=(const Clients&) = delete;

  /// Closes the connection instead if its uid has too many.
  void admit(UniqueFd socket, const Credentials& peer) {
    const auto sameUid = [&](const Client& other) { return other.peer.uid == peer.uid; };
    if (!isRootOrSystem(peer) && std::ranges::count_if(all_, sameUid) >= kMostConnectionsPerUid) {
      return;
    }
    all_.push_back(Client{std::move(socket), peer, State(), {}});
    if (!listenTo(all_.back())) all_.pop_back();
  }

  /// Calls the handler for `client` again, after its `watch` was put to another use.
  Expected<void> listenTo(Client& client) {
    auto watch = loop_.watch(client.socket.get(), [this, &client] { onReadable_(client); });
    if (!watch) return Failure(watch.error());
    client.watch = std::move(*watch);
    return {};
  }

  void drop(const Client& client) {
    dropIf([&](const Client& other) { return &other == &client; });
  }
  void dropIf(const std::function<bool(Client&)>& condition) { all_.remove_if(condition); }

  auto begin() { return all_.begin(); }
  auto end() { return all_.end(); }

 private:
  EventLoop& loop_;
  Handler onReadable_;
  std::list<Client> all_;
};

}  // namespace rc::framework

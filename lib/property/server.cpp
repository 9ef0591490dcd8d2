#include "property/server.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>

#include "property/protocol.h"

namespace rc::property {
namespace {

constexpr gid_t kSystemGroup = 1000;
constexpr int kBacklog = 128;
constexpr Duration kShortagePause = std::chrono::milliseconds(50);
constexpr size_t kBytesPerConnection = size_t{16} << 10;

Expected<UniqueFd> bindSocket(const std::string& path, mode_t mode) {
  auto address = socketAddress(path);
  RC_TRY(address);
  UniqueFd socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!socket) return failErrno("cannot make a socket for ", quote(path));
  ::unlink(path.c_str());
  if (::bind(socket.get(), reinterpret_cast<const sockaddr*>(&*address), sizeof *address) != 0 ||
      ::chmod(path.c_str(), mode) != 0 || ::listen(socket.get(), kBacklog) != 0) {
    return failErrno("cannot listen on ", quote(path));
  }
  return socket;
}

std::string contextOfPeer(const UniqueFd& socket) {
  std::array<char, 256> context{};
  socklen_t size = context.size() - 1;
  ::getsockopt(socket.get(), SOL_SOCKET, SO_PEERSEC, context.data(), &size);
  return context.data();
}

Expected<UniqueFd> bindSystemSocket(const std::string& path) {
  auto socket = bindSocket(path, 0660);
  // A user namespace may not map the group (EINVAL), and an ordinary user cannot give it (EPERM).
  if (socket && ::lchown(path.c_str(), 0, kSystemGroup) != 0 && errno != EINVAL && errno != EPERM)
    return failErrno("cannot set the owner of ", quote(path));
  return socket;
}

}  // namespace

/// What the copies of one `Reply` share.
class Server::Ticket {
 public:
  Ticket(std::weak_ptr<Server*> server, Id id) : server_(std::move(server)), id_(id) {}
  Ticket(const Ticket&) = delete;
  Ticket& operator=(const Ticket&) = delete;
  ~Ticket() { answer(Status::SetFailed); }

  void answer(Status status) const {
    if (const auto server = server_.lock()) (*server)->finish(id_, status);
  }

 private:
  std::weak_ptr<Server*> server_;
  Id id_;
};

Server::Server(EventLoop& loop, Handler handler, ServerLimits limits, Warn warn)
    : loop_(loop),
      handler_(std::make_shared<Handler>(std::move(handler))),
      limits_(limits),
      warn_(std::move(warn)) {}

Expected<std::unique_ptr<Server>> Server::create(EventLoop& loop, Handler handler,
                                                 const std::string& socketDirectory,
                                                 ServerLimits limits, Generation generation,
                                                 Warn warn) {
  const std::string path = cat(socketDirectory, '/', kSocketName);
  std::unique_ptr<Server> server(new Server(loop, std::move(handler), limits, std::move(warn)));
  auto& [forSystem, forAll] = server->listeners_;
  if (generation.hasSystemSocket()) {
    RC_TRY(assign(forSystem.socket, bindSystemSocket(path + kSystemSocketSuffix)));
    RC_TRY(server->listen(forSystem));
  }
  RC_TRY(assign(forAll.socket, bindSocket(path, 0666)));
  RC_TRY(server->listen(forAll));
  return server;
}

Expected<void> Server::listen(Listener& listener) {
  auto watch = loop_.watch(listener.socket.get(), [this, &listener] { accept(listener); });
  RC_TRY(watch);
  listener.wake = std::move(*watch);
  return {};
}

/// A client that cannot be accepted keeps the socket readable, so watching it would spin.
void Server::pause(Listener& listener) {
  listener.wake = loop_.at(EventLoop::now() + kShortagePause, [this, &listener] {
    if (!listen(listener)) pause(listener);
  });
}

/// One client a round, since an accept that finds nobody costs more than another round does.
void Server::accept(Listener& listener) {
  UniqueFd socket(::accept4(listener.socket.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (!socket) {
    if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) pause(listener);
    return;
  }
  ucred peer{};
  socklen_t size = sizeof peer;
  if (::getsockopt(socket.get(), SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0) return;
  connections_.emplace(++lastId_, Connection{std::move(socket), {peer.pid, peer.uid, peer.gid}});
  receive(lastId_);
}

void Server::receive(Id id) {
  Connection& connection = connections_.at(id);
  std::array<char, 4096> buffer;
  // A request has a greatest size, at which decoding ends this loop.
  while (true) {
    const ssize_t got = ::recv(connection.socket.get(), buffer.data(), buffer.size(), 0);
    if (got < 0 && (errno == EAGAIN || errno == EINTR)) return keep(id);
    if (got <= 0) return abandon(id);
    connection.received.append(buffer.data(), got);
    Decoded decoded = decodeRequest(connection.received);
    connection.failure = decoded.failure;
    if (decoded.state == Decoded::State::Malformed) return abandon(id);
    if (decoded.state == Decoded::State::Complete) return deliver(id, std::move(decoded.setting));
  }
}

void Server::deliver(Id id, Setting setting) {
  Connection& connection = connections_.at(id);
  connection.delivered = true;
  connection.timeout.cancel();
  const std::weak_ptr alive = self_;
  const std::shared_ptr<Handler> handler = handler_;
  (*handler)(
      {std::move(setting), connection.peer, contextOfPeer(connection.socket)},
      [ticket = std::make_shared<Ticket>(alive, id)](Status status) { ticket->answer(status); });
  if (!alive.expired() && connections_.contains(id)) keep(id);
}

/// Most connections end in the round that accepts them. Only the others cost a watch and a timer.
void Server::keep(Id id) {
  Connection& connection = connections_.at(id);
  if (!std::exchange(connection.watched, true)) {
    auto watch = loop_.watch(connection.socket.get(), [this, id] {
      connections_.at(id).delivered ? checkHangUp(id) : receive(id);
    });
    if (watch) connection.readable = std::move(*watch);
    if (!connection.delivered) {
      connection.timeout =
          loop_.at(EventLoop::now() + limits_.timeout, [this, id] { abandon(id); });
    }
  }
  shedLoad();
}

/// A client that only closed its sending side, or sent too much, is still owed its answer.
void Server::checkHangUp(Id id) {
  Connection& connection = connections_.at(id);
  connection.readable.cancel();
  pollfd state{.fd = connection.socket.get()};
  if (::poll(&state, 1, 0) > 0) abandon(id);
}

/// The uid that holds the most pays, so that one cannot crowd out another.
void Server::shedLoad() {
  while (true) {
    std::map<uid_t, size_t> loads;
    size_t total = 0;
    for (const auto& [id, connection] : connections_) {
      const size_t load = 1 + connection.received.size() / kBytesPerConnection;
      loads[connection.peer.uid] += load;
      total += load;
    }
    if (total <= limits_.connections) return;
    const uid_t greediest =
        std::ranges::max_element(loads, {}, &decltype(loads)::value_type::second)->first;
    // Its oldest, and one that is waiting for a reply only if it has no other.
    const auto victim = std::ranges::min_element(connections_, {}, [greediest](const auto& entry) {
      return std::pair(entry.second.peer.uid != greediest, entry.second.delivered);
    });
    abandon(victim->first);
  }
}

/// A request that was delivered may yet succeed, so its client is not told that it failed.
void Server::abandon(Id id) {
  const Connection& connection = connections_.at(id);
  if (!connection.delivered && !connection.failure && warn_) {
    warn_(cat("refusing pid ", connection.peer.pid, ": its version 1 message of ",
              connection.received.size(), " bytes has no known layout"));
  }
  finish(id, connection.delivered ? std::nullopt : connection.failure);
}

void Server::finish(Id id, std::optional<Status> answer) {
  const auto found = connections_.find(id);
  if (found == connections_.end()) return;
  // Four bytes always fit in a socket that has been sent nothing yet.
  if (answer && found->second.failure) {
    ::send(found->second.socket.get(), &*answer, sizeof *answer, MSG_NOSIGNAL);
  }
  connections_.erase(found);
}

}  // namespace rc::property

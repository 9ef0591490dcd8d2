#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "property/access.h"
#include "property/paths.h"
#include "property/rules.h"
#include "support/event_loop.h"
#include "support/warn.h"

namespace rc::property {

/// A set as it arrived. Nothing about it has been checked.
struct Request {
  Setting setting;
  Credentials peer;
  std::string context;  ///< The sender's, by whichever security module the kernel has.
};

/// Answers a request. It may be called later, and does nothing if the client or the server has
/// gone or it was called before. Destroying its last copy uncalled answers `SetFailed`.
using Reply = std::function<void(Status)>;
using Handler = std::function<void(Request, Reply)>;

struct ServerLimits {
  /// For a whole request to arrive. The reply may take any time.
  Duration timeout = std::chrono::seconds(5);
  /// The connections that may be kept waiting. Each 16 KiB of a request counts as one more.
  size_t connections = 256;
};

/// Init's end of the property sockets. It never blocks.
class Server {
 public:
  static Expected<std::unique_ptr<Server>> create(
      EventLoop& loop, Handler handler, const std::string& socketDirectory = kSocketDirectory,
      ServerLimits limits = {}, Generation generation = {}, Warn warn = {});
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

 private:
  class Ticket;
  using Id = uint64_t;

  struct Listener {
    UniqueFd socket;
    EventLoop::Subscription wake;  ///< A watch, or a timer while descriptors are short.
  };

  struct Connection {
    UniqueFd socket;
    Credentials peer;
    std::string received;
    /// The answer if it has to end now. A version 1 client gets no answer at all.
    std::optional<Status> failure = Status::ReadCommand;
    bool delivered = false;  ///< The handler has its request.
    bool watched = false;
    EventLoop::Subscription readable;
    EventLoop::Subscription timeout;
  };

  Server(EventLoop& loop, Handler handler, ServerLimits limits, Warn warn);

  Expected<void> listen(Listener& listener);
  void pause(Listener& listener);
  void accept(Listener& listener);
  void receive(Id id);
  void deliver(Id id, Setting setting);
  void keep(Id id);
  void checkHangUp(Id id);
  void shedLoad();
  void abandon(Id id);
  void finish(Id id, std::optional<Status> answer);

  EventLoop& loop_;
  std::shared_ptr<Handler> handler_;  ///< Shared, so that it may destroy the server.
  ServerLimits limits_;
  Warn warn_;  ///< Hears of refusals that the client cannot be told. It may be empty.
  std::array<Listener, 2> listeners_;
  Id lastId_ = 0;
  std::map<Id, Connection> connections_;
  /// Weak references to this tell whether the server is still there. It is destroyed first.
  std::shared_ptr<Server*> self_ = std::make_shared<Server*>(this);
};

}  // namespace rc::property

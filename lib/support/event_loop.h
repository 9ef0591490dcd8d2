#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>

#include "support/clock.h"
#include "support/expected.h"
#include "support/unique_fd.h"

namespace rc {

/// One epoll set and its timers. It must outlive the subscriptions that it hands out.
class EventLoop {
 public:
  using Handler = std::function<void()>;

  /// Keeps a handler registered. It may be destroyed at any time, even from within that handler,
  /// but must go before the descriptor that it watches is closed.
  class [[nodiscard]] Subscription {
   public:
    Subscription() = default;
    Subscription(Subscription&& other) noexcept { *this = std::move(other); }
    Subscription& operator=(Subscription&& other) noexcept;
    ~Subscription() { cancel(); }
    void cancel();

   private:
    friend EventLoop;
    Subscription(EventLoop* loop, uint64_t id) : loop_(loop), id_(id) {}
    EventLoop* loop_ = nullptr;
    uint64_t id_ = 0;
  };

  enum class Readiness { Readable, Writable };

  static Expected<std::unique_ptr<EventLoop>> create();
  static Instant now() { return std::chrono::steady_clock::now(); }

  /// Calls `handler` for as long as `fd` is ready, hung up or in error. One watch a descriptor.
  Expected<Subscription> watch(int fd, Handler handler, Readiness readiness = Readiness::Readable);

  /// Calls `handler` once, at `when`.
  Subscription at(Instant when, Handler handler);

  /// Sleeps until something is ready or `deadline` comes, then calls the handlers that are due.
  void poll(Instant deadline = kNever);

 private:
  struct Entry {
    int fd;  ///< -1 for a timer.
    Instant when;
    std::shared_ptr<Handler> handler;  ///< Shared, so that a handler can cancel itself.
  };

  explicit EventLoop(UniqueFd epoll) : epoll_(std::move(epoll)) {}
  void remove(uint64_t id);
  void call(uint64_t id);

  UniqueFd epoll_;
  uint64_t lastId_ = 0;
  std::map<uint64_t, Entry> entries_;
  std::multimap<Instant, uint64_t> timers_;
};

}  // namespace rc

#include "support/event_loop.h"

#include <sys/epoll.h>

#include <algorithm>
#include <array>
#include <climits>

namespace rc {
namespace {

int millisecondsUntil(Instant deadline) {
  if (deadline == kNever) return -1;
  const Instant now = EventLoop::now();
  if (deadline <= now) return 0;
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - now);
  return static_cast<int>(std::min<int64_t>(left.count(), INT_MAX));
}

}  // namespace

EventLoop::Subscription& EventLoop::Subscription::operator=(Subscription&& other) noexcept {
  if (this != &other) {
    cancel();
    loop_ = std::exchange(other.loop_, nullptr);
    id_ = other.id_;
  }
  return *this;
}

void EventLoop::Subscription::cancel() {
  if (loop_) std::exchange(loop_, nullptr)->remove(id_);
}

Expected<std::unique_ptr<EventLoop>> EventLoop::create() {
  UniqueFd epoll(::epoll_create1(EPOLL_CLOEXEC));
  if (!epoll) return failErrno("epoll_create1");
  return std::unique_ptr<EventLoop>(new EventLoop(std::move(epoll)));
}

Expected<EventLoop::Subscription> EventLoop::watch(int fd, Handler handler, Readiness readiness) {
  const uint64_t id = ++lastId_;
  epoll_event event{.events = readiness == Readiness::Readable ? EPOLLIN : EPOLLOUT,
                    .data = {.u64 = id}};
  if (::epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, fd, &event) != 0) return failErrno("epoll_ctl");
  entries_.emplace(id, Entry{fd, kNever, std::make_shared<Handler>(std::move(handler))});
  return Subscription(this, id);
}

EventLoop::Subscription EventLoop::at(Instant when, Handler handler) {
  const uint64_t id = ++lastId_;
  entries_.emplace(id, Entry{-1, when, std::make_shared<Handler>(std::move(handler))});
  timers_.emplace(when, id);
  return {this, id};
}

void EventLoop::poll(Instant deadline) {
  if (!timers_.empty()) deadline = std::min(deadline, timers_.begin()->first);
  std::array<epoll_event, 32> events{};
  const int ready =
      ::epoll_wait(epoll_.get(), events.data(), events.size(), millisecondsUntil(deadline));
  for (int i = 0; i < ready; ++i) call(events[i].data.u64);

  if (timers_.empty()) return;
  const Instant current = now();
  while (!timers_.empty() && timers_.begin()->first <= current) call(timers_.begin()->second);
}

void EventLoop::call(uint64_t id) {
  const auto found = entries_.find(id);
  if (found == entries_.end()) return;  // An earlier handler of this round cancelled it.
  const std::shared_ptr<Handler> handler = found->second.handler;
  if (found->second.fd < 0) remove(id);
  (*handler)();
}

void EventLoop::remove(uint64_t id) {
  const auto node = entries_.extract(id);
  if (node.empty()) return;
  if (node.mapped().fd >= 0) {
    ::epoll_ctl(epoll_.get(), EPOLL_CTL_DEL, node.mapped().fd, nullptr);
    return;
  }
  const auto [first, last] = timers_.equal_range(node.mapped().when);
  timers_.erase(std::find_if(first, last, [id](const auto& timer) { return timer.second == id; }));
}

}  // namespace rc

#include "support/event_loop.h"

#include <sys/eventfd.h>

#include "harness/test.h"

namespace rc::test {

TEST_CASE("timers fire once and in order unless cancelled") {
  const auto loop = must(EventLoop::create());
  const Instant start = EventLoop::now();
  std::string order;
  const auto second = loop->at(start - Duration(1), [&] { order += '2'; });
  const auto first = loop->at(start - Duration(2), [&] { order += '1'; });
  loop->at(start, [&] { order += 'x'; }).cancel();
  loop->poll();
  loop->poll(start);
  CHECK(order == "12");
}

TEST_CASE("a handler may cancel watches that are ready in the same round") {
  const auto loop = must(EventLoop::create());
  const UniqueFd a(::eventfd(1, 0));
  const UniqueFd b(::eventfd(1, 0));
  std::vector<EventLoop::Subscription> watches;
  int calls = 0;
  const auto cancelAll = [&] {
    watches.clear();
    ++calls;
  };
  watches.push_back(must(loop->watch(a.get(), cancelAll)));
  watches.push_back(must(loop->watch(b.get(), cancelAll)));
  loop->poll();
  CHECK(calls == 1);
}

}  // namespace rc::test

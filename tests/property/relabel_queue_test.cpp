#include "linux/relabel_queue.h"

#include "harness/test.h"

namespace rc::test {

TEST_CASE("trees are relabelled in order and clearing the property relabels none") {
  const std::string name = "selinux.restorecon_recursive";
  CHECK(os::RelabelQueue::isRequest({name, "/a"}, {23}));
  CHECK_FALSE(os::RelabelQueue::isRequest({name, "/a"}, {22}));
  CHECK_FALSE(os::RelabelQueue::isRequest({name, ""}, {}));

  Strings events;
  std::function<void()> finish;
  os::RelabelQueue queue(
      [&](const std::string& path, std::function<void()> then) -> Expected<void> {
        if (path == "/b") return fail("no fork");
        events.push_back("begin " + path);
        finish = std::move(then);
        return {};
      },
      [&](const property::Setting& done) { events.push_back("set " + done.value); },
      [&](const std::string& line) { events.push_back(line); });
  for (const char* path : {"/a", "/b", "/c"}) CHECK(queue.add({name, path}));
  CHECK(events == Strings{"begin /a"});
  std::exchange(finish, {})();
  std::exchange(finish, {})();
  CHECK(events == Strings{"begin /a", "set /a", "no fork", "set /b", "begin /c", "set /c"});
}

}  // namespace rc::test

#include "framework/registry/registry.h"

#include <csignal>

#include "framework/fixture.h"
#include "framework/message.h"
#include "support/files.h"

namespace rc::test {
namespace {

using namespace framework;
using namespace std::string_literals;

struct Running {
  BareRoot root;
  Process manager{root.command({"servicemanager"})};
  Registry registry{root.layout().registry(), std::chrono::seconds(60)};

  Running() { must(registry.list()); }

  Strings host(const std::string& name) const {
    return root.command({"service", "host", name, root.plugin("witness")});
  }

  Finished service(Strings words) const {
    words.insert(words.begin(), "service");
    return run(root.command(words));
  }
};

TEST_CASE_FIXTURE(Running, "a service is listed and called once it has been added") {
  CHECK(service({"list"}).out.empty());
  CHECK(service({"check", "b"}).status == 1);
  CHECK_CONTAINS(service({"call", "b", "x"}).err, "no service is registered as 'b'");

  const Process second(host("b"));
  const Process first(host("a.IFoo/default"));
  CHECK(service({"wait", "b"}).status == 0);
  CHECK(service({"wait", "a.IFoo/default"}).status == 0);
  CHECK(service({"list"}).out == "a.IFoo/default\nb\n");
  CHECK(service({"check", "b"}).status == 0);
  CHECK(service({"call", "b", "one two", "", "\x1b[2J"}).out ==
        cat("uid ", ::getuid(), "\none two\n\n", printable("\x1b[2J"), '\n'));
}

TEST_CASE_FIXTURE(Running, "a call that fails leaves its connection working") {
  const Process provider(host("a"));
  ServiceConnection connection = must(registry.wait("a"));
  CHECK_CONTAINS(errorOf(connection.call({"refuse", "why"})), "refuse why");
  CHECK_CONTAINS(errorOf(connection.call({"flood"})), "the answer is too long");
  CHECK(must(connection.call({"again"})).back() == "again");
}

TEST_CASE_FIXTURE(Running, "one who waits is connected when the service comes") {
  Process waiter(
      [this] { return must(must(registry.wait("late")).call({"hi"})).back() == "hi" ? 0 : 1; });
  awaitText([this] { return manager.err(); }, "init did not start 'late'");
  const Process provider(host("late"));
  CHECK(waiter.wait().status == 0);
}

TEST_CASE_FIXTURE(Running, "the death of a service is announced and frees its name") {
  CHECK_CONTAINS(errorOf(registry.watch("a")), "no service is registered");
  const Process provider(host("a"));
  ServiceConnection connection = must(registry.wait("a"));
  DeathNotice notice = must(registry.watch("a"));
  ::kill(provider.pid(), SIGKILL);
  must(notice.wait());
  CHECK(must(registry.list()).empty());
  CHECK_FALSE(connection.call({"x"}).has_value());
}

TEST_CASE_FIXTURE(Running, "the death of servicemanager is not taken for a service's") {
  Process provider(host("a"));
  must(registry.wait("a"));
  DeathNotice notice = must(registry.watch("a"));
  ::kill(manager.pid(), SIGKILL);
  CHECK_CONTAINS(errorOf(notice.wait()), "servicemanager has gone");
  CHECK(provider.wait().status == 1);
  manager.wait();
  CHECK_CONTAINS(service({"list"}).err, "servicemanager is not there");
}

TEST_CASE_FIXTURE(Running, "adding a name again replaces its service") {
  Process old(host("a"));
  must(registry.wait("a"));
  DeathNotice notice = must(registry.watch("a"));
  const UniqueFd replacement = must(registry.add("a"));
  must(notice.wait());
  CHECK_CONTAINS(old.wait().err, "no longer registered");
  must(registry.get("a"));
  CHECK(must(receiveMessage(replacement.get())).words ==
        Words{cat(::getpid()), cat(::getuid()), cat(::getgid())});
}

TEST_CASE_FIXTURE(Running, "an app may call but not add and no one takes another's name") {
  needRoot();
  const Process provider(host("a"));
  must(registry.wait("a"));
  CHECK(asUser(10001, [&] { return must(must(registry.get("a")).call({"x"}))[0]; }) == "uid 10001");
  CHECK_CONTAINS(asUser(10001, [&] { return errorOf(registry.add("b")); }), "may not add");
  CHECK_CONTAINS(asUser(1013, [&] { return errorOf(registry.add("a")); }), "belongs to uid 0");
  CHECK(asUser(1013, [&] { return registry.add("b") ? "added" : "refused"; }) == "added");
}

TEST_CASE_FIXTURE(Running, "servicemanager refuses a bad request and goes on") {
  for (const std::string& name : {""s, "a b"s, "a\n"s, std::string(128, 'a')}) {
    CHECK_CONTAINS(errorOf(registry.add(name)), "is not a service name");
  }
  for (const std::string& packet : {"list"s, "\0"s, "add\0"s, "drop\0a\0"s, "get\0a\0b\0"s}) {
    const UniqueFd socket = must(connectTo(root.layout().registry()));
    must(writeAll(socket.get(), packet));
    CHECK(must(receiveMessage(socket.get())).words.front() == "error");
  }
  const UniqueFd silent = must(connectTo(root.layout().registry()));
  CHECK(must(registry.list()).empty());
}

TEST_CASE_FIXTURE(Running, "a service that has stopped reading does not stall servicemanager") {
  const UniqueFd deaf = must(registry.add("deaf"));
  Expected<ServiceConnection> got = registry.get("deaf");
  for (int i = 0; got && i < 100'000; ++i) got = registry.get("deaf");
  CHECK_CONTAINS(errorOf(got), "'deaf' takes no connections");
  CHECK(must(registry.list()) == Words{"deaf"});
}

TEST_CASE_FIXTURE(Running, "a second servicemanager does not start") {
  const Finished second = run(root.command({"servicemanager"}));
  CHECK(second.status == 1);
  CHECK_CONTAINS(second.err, "Address already in use");
}

TEST_CASE("a servicemanager that an app runs is not believed") {
  needRoot();
  const BareRoot root;
  const Process impostor([&] {
    if (::setuid(10001) != 0) return 1;
    const UniqueFd socket = must(listenAt(root.layout().registry()));
    return static_cast<int>(::sleep(60));
  });
  const Registry registry(root.layout().registry(), std::chrono::seconds(60));
  CHECK_CONTAINS(errorOf(registry.list()), "is held by uid 10001");
}

}  // namespace
}  // namespace rc::test

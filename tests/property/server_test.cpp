#include "property/server.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>

#include "fixtures.h"
#include "property/protocol.h"
#include "support/files.h"

namespace rc::test {
namespace {

using namespace property;
using namespace std::chrono_literals;

std::string word(uint32_t number) { return {reinterpret_cast<char*>(&number), sizeof number}; }
std::string closedWith(Status status) { return word(static_cast<uint32_t>(status)) + "closed"; }
size_t openDescriptors() { return must(listDirectory("/proc/self/fd")).size(); }

void send(const UniqueFd& socket, std::string_view bytes) { must(writeAll(socket.get(), bytes)); }

/// What has arrived, and whether the server then hung up.
std::string heard(const UniqueFd& socket) {
  std::string bytes;
  char byte = 0;
  ssize_t got = 0;
  while ((got = ::recv(socket.get(), &byte, 1, MSG_DONTWAIT)) == 1) bytes += byte;
  return got < 0 && errno == EAGAIN ? bytes : bytes + "closed";
}

/// A server that leaves the replies to the test.
struct Rig {
  explicit Rig(ServerLimits limits = {.timeout = 1h}) {
    const auto hold = [this](Request request, Reply reply) {
      requests.push_back(std::move(request));
      replies.push_back(std::move(reply));
    };
    server = must(Server::create(*loop, hold, scratch.path(), limits, {},
                                 [this](const std::string& line) { warnings.push_back(line); }));
  }

  UniqueFd connect(std::string_view bytes = "", const char* name = "property_service") const {
    const sockaddr_un address = must(socketAddress(scratch.path(name)));
    UniqueFd socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
    REQUIRE(::connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) ==
            0);
    send(socket, bytes);
    return socket;
  }

  /// The server takes one new client in each round.
  void step(int rounds = 1) const {
    while (rounds-- > 0) loop->poll(EventLoop::now());
  }

  /// How often the loop wakes in a while: once, if there is nothing to do.
  int wakeUps() const {
    int count = 0;
    for (const Instant end = EventLoop::now() + 120ms; EventLoop::now() < end; ++count) {
      loop->poll(end);
    }
    return count;
  }

  Scratch scratch;
  std::unique_ptr<EventLoop> loop = must(EventLoop::create());
  std::vector<Request> requests;
  std::vector<Reply> replies;
  Strings warnings;
  std::unique_ptr<Server> server;
};

}  // namespace

TEST_CASE("a waiting request is delivered in one round and may be answered later") {
  Rig rig;
  for (const char* name : {"property_service", "property_service_for_system"}) {
    const UniqueFd client = rig.connect(cat(word(0x20001), word(3), "a.b", word(1), "c"), name);
    rig.step();
    REQUIRE(rig.requests.size() == 1);
    CHECK(rig.requests[0].setting == Setting{"a.b", "c"});
    CHECK(rig.requests[0].peer.pid == ::getpid());
    CHECK(rig.requests[0].peer.uid == ::geteuid());
    CHECK(heard(client).empty());
    rig.replies.back()(Status::ReadOnly);
    rig.replies.back()(Status::Success);
    CHECK(heard(client) == closedWith(Status::ReadOnly));
    rig.requests.clear();
  }
}

TEST_CASE("the sockets have Android's modes and no descriptor survives exec") {
  const std::string before = run({"ls", "/proc/self/fd"}).out;
  Rig rig;
  const UniqueFd client = rig.connect();
  rig.step();
  CHECK(run({"ls", "/proc/self/fd"}).out == before);
  CHECK(run({"stat", "-c%a", rig.scratch.path("property_service"),
             rig.scratch.path("property_service_for_system")})
            .out == "666\n660\n");
}

TEST_CASE("version 1 has fixed fields and is answered by hanging up") {
  Rig rig;
  const UniqueFd client = rig.connect(cat(word(1), std::string(32, 'n'), 'v', std::string(91, 0)));
  rig.step();
  CHECK(rig.requests.at(0).setting == Setting{std::string(31, 'n'), "v"});
  rig.replies[0](Status::Success);
  CHECK(heard(client) == "closed");
}

TEST_CASE("version 1 may have a wide name and any other size is refused aloud") {
  const auto message = [](size_t nameSize, size_t valueSize) {
    return cat(word(1), "a.b", std::string(nameSize - 3, 0), 'v', std::string(valueSize - 1, 0));
  };
  Rig rig;
  const UniqueFd wide = rig.connect(message(128, 92));
  rig.step();
  CHECK(rig.requests.at(0).setting == Setting{"a.b", "v"});
  for (const std::string& odd :
       {message(32, 91), message(64, 92), message(256, 92), message(32, 188)}) {
    rig.connect(odd);
    rig.step(2);
    REQUIRE(rig.warnings.size() == 1);
    CHECK_CONTAINS(std::exchange(rig.warnings, {})[0], cat(odd.size(), " bytes"));
  }
  CHECK(rig.requests.size() == 1);
}

TEST_CASE("a client falls back to version 1 if init hangs up on version 2") {
  const Scratch scratch;
  const SharedAreas areas = must(SharedAreas::create(Contexts(), scratch.path("area"), {19}));
  const sockaddr_un address = must(socketAddress(scratch.path("socket")));
  const UniqueFd listener(::socket(AF_UNIX, SOCK_STREAM, 0));
  REQUIRE(::bind(listener.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0);
  REQUIRE(::listen(listener.get(), 1) == 0);
  Process client(
      [&] { return Client(scratch.path("area"), scratch.path("socket")).set("a", "b") ? 0 : 1; });
  std::string last;
  for (int i = 0; i < 2; ++i) {
    const UniqueFd connection(::accept(listener.get(), nullptr, nullptr));
    last.resize(256);
    last.resize(::recv(connection.get(), last.data(), last.size(), 0));
  }
  CHECK(last == cat(word(1), 'a', std::string(31, 0), 'b', std::string(91, 0)));
  CHECK(client.wait().status == 0);
}

TEST_CASE("a request may trickle in or be of the greatest size") {
  Rig rig;
  const UniqueFd slow = rig.connect();
  for (const char byte : encodeRequest("slow", "")) {
    send(slow, {&byte, 1});
    rig.step();
  }
  CHECK(rig.requests.at(0).setting == Setting{"slow", ""});
  const UniqueFd large = rig.connect(encodeRequest("ro.large", std::string(0xffff, 'x')));
  rig.step();
  CHECK(rig.requests.at(1).setting.value.size() == 0xffff);
}

TEST_CASE("bad and unfinished requests get Android's codes") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", closedWith(Status::ReadCommand)},
      {"\1", closedWith(Status::ReadCommand)},
      {word(7), closedWith(Status::InvalidCommand)},
      {word(1) + "short", "closed"},
      {word(0x20001) + word(5) + "ab", closedWith(Status::ReadData)},
      {encodeRequest("ro.a", std::string(0x10000, 'x')), closedWith(Status::ReadData)}};
  Rig rig({.timeout = 5ms});
  for (const auto& [bytes, expected] : cases) {
    const UniqueFd silent = rig.connect(bytes);
    const UniqueFd cut = rig.connect(bytes);
    ::shutdown(cut.get(), SHUT_WR);
    rig.step(2);
    CHECK(heard(cut) == expected);
    rig.loop->poll(EventLoop::now() + 10ms);
    CHECK(heard(silent) == expected);
  }
  CHECK(rig.requests.empty());
  CHECK(rig.wakeUps() == 1);
}

TEST_CASE("a reply is safe whatever has gone") {
  Rig rig;
  const size_t idle = openDescriptors();
  UniqueFd client = rig.connect(encodeRequest("a", "1"));
  rig.step();
  SUBCASE("the client unnoticed") { client.reset(); }
  SUBCASE("the client") {
    client.reset();
    rig.step();
    CHECK(openDescriptors() == idle);
  }
  SUBCASE("the client's sending side") {
    ::shutdown(client.get(), SHUT_WR);
    CHECK(rig.wakeUps() <= 2);
    rig.replies.at(0)(Status::Success);
    CHECK(heard(client) == closedWith(Status::Success));
  }
  SUBCASE("the server") {
    rig.server.reset();
    CHECK(heard(client) == "closed");
  }
  rig.replies.at(0)(Status::Success);
  client.reset();
  CHECK(openDescriptors() <= idle);
}

TEST_CASE("a reply that is dropped frees its client") {
  Rig rig;
  const UniqueFd client = rig.connect(encodeRequest("a", "1"));
  rig.step();
  rig.replies.clear();
  CHECK(heard(client) == closedWith(Status::SetFailed));
}

TEST_CASE("a handler may destroy the server") {
  Rig rig;
  const auto destroy = [&](const Request&, const Reply&) { rig.server.reset(); };
  rig.server = must(Server::create(*rig.loop, destroy, rig.scratch.path()));
  const UniqueFd first = rig.connect(encodeRequest("a", "1"));
  const UniqueFd second = rig.connect(encodeRequest("b", "1"));
  rig.step();
  CHECK(heard(first) == "closed");
  CHECK(heard(second) == "closed");
}

TEST_CASE("waiting clients and their bytes are bounded") {
  Rig rig({.timeout = 1h, .connections = 4});
  const UniqueFd waiting = rig.connect(encodeRequest("ctl.start", "a"));
  const UniqueFd silent = rig.connect();
  rig.step(2);
  CHECK(heard(silent).empty());
  const UniqueFd large = rig.connect(cat(word(0x20001), word(0xffff), std::string(40000, 'x')));
  rig.step();
  CHECK(heard(silent) == closedWith(Status::ReadCommand));
  CHECK(heard(waiting).empty());
  CHECK(heard(large).empty());
}

TEST_CASE("one uid cannot crowd out another") {
  Rig rig({.timeout = 1h, .connections = 8});
  const UniqueFd patient = rig.connect();
  rig.step();
  if (::geteuid() != 0 || ::seteuid(10123) != 0) skip("this needs a second uid");
  std::vector<UniqueFd> crowd;
  for (int i = 0; i < 50; ++i) {
    crowd.push_back(rig.connect());
    rig.step();
  }
  REQUIRE(::seteuid(0) == 0);
  CHECK(std::ranges::count(crowd, "", heard) == 7);
  send(patient, encodeRequest("a", "1"));
  rig.step();
  CHECK(rig.requests.size() == 1);
}

TEST_CASE("a shortage of descriptors is waited out without spinning") {
  Rig rig;
  const UniqueFd client = rig.connect(encodeRequest("a", "1"));
  rlimit usual{};
  ::getrlimit(RLIMIT_NOFILE, &usual);
  const rlimit none{0, usual.rlim_max};
  ::setrlimit(RLIMIT_NOFILE, &none);
  const int wakeUps = rig.wakeUps();
  ::setrlimit(RLIMIT_NOFILE, &usual);
  CHECK(wakeUps < 10);
  CHECK(rig.requests.empty());
  CHECK(eventually([&] {
    rig.step();
    return rig.requests.size() == 1;
  }));
}

TEST_CASE("the server starts in a user namespace of one id") {
  const Scratch scratch;
  CHECK(onSmallDisk(scratch.path(), [&] {
          const auto loop = must(EventLoop::create());
          const auto server = Server::create(*loop, {}, scratch.path());
          return server ? "started" : server.error().message;
        }) == "started");
}

}  // namespace rc::test

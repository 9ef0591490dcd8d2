#include <fcntl.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <map>
#include <random>

#include "fixtures.h"
#include "support/files.h"

namespace rc::test {
namespace {

using namespace property;
using namespace std::chrono_literals;

constexpr const char* kDefaultArea = "dev/__properties__/u:object_r:default_prop:s0";

std::string words(std::initializer_list<uint32_t> numbers) {
  return {reinterpret_cast<const char*>(numbers.begin()), numbers.size() * sizeof(uint32_t)};
}

std::string padded(std::string text, size_t size) {
  text.resize(size);
  return text;
}

bool isAsleep(const Process& process) {
  return contains(must(readFile(cat("/proc/", process.pid(), "/stat"))), ") S ");
}

}  // namespace

TEST_CASE("an area has bionic's layout") {
  Service service;
  must(service.areas.set("a.bc", "old"));
  must(service.areas.set("a.bc", "newer"));
  const std::string header = padded(words({264, 0, 0x504f5250, 0xfc6ed0ab}), 128);
  const std::string rootAndBackup = words({0, 0, 0, 0, 112}) + padded("old", 92);
  const std::string nodes =
      cat(words({1, 0, 0, 0, 136}), padded("a", 4), words({2, 160, 0, 0, 0}), padded("bc", 4));
  const std::string record = cat(words({5 << 24 | 2}), padded("newer", 92), "a.bc");
  CHECK(service.root.read(kDefaultArea) ==
        padded(cat(header, rootAndBackup, nodes, record), 128 << 10));
  CHECK(service.root.read("dev/__properties__/properties_serial").substr(4, 4) == words({2}));
}

TEST_CASE("files have bionic's modes whatever the umask and replace old ones") {
  const Scratch scratch;
  const mode_t usual = ::umask(0777);
  must(must(SharedAreas::create(Contexts(), scratch.path("p"))).set("stale", "1"));
  const auto again = SharedAreas::create(Contexts(), scratch.path("p"));
  ::umask(usual);
  const auto mode = [&](const std::string& name) {
    struct stat status {};
    ::stat(scratch.path("p/" + name).c_str(), &status);
    return status.st_mode & 07777;
  };
  CHECK(mode("") == 0711);
  const auto entries = must(listDirectory(scratch.path("p")));
  CHECK(entries.size() == 3);
  for (const auto& entry : entries) CHECK(mode(entry.name) == 0444);
  CHECK(must(Client(scratch.path("p"), "").list()).empty());
}

TEST_CASE("readers see what a map would hold") {
  Service service;
  std::mt19937 random(1);
  const Strings pieces{"net", "radio", "band", "a", "b", "dns", "zz"};
  std::map<std::string, std::string> model{{"ro.long", std::string(5000, 'L')}};
  must(service.areas.set("ro.long", model["ro.long"]));
  for (int i = 0; i < 2000; ++i) {
    std::string name = pieces[random() % pieces.size()];
    for (size_t more = random() % 3; more > 0; --more) name += "." + pieces[random() % 7];
    REQUIRE(service.client.get(name).has_value() == model.contains(name));
    model[name] = std::string(random() % kValueLimit, static_cast<char>('a' + i % 26));
    must(service.areas.set(name, model[name]));
    REQUIRE(service.client.get(name) == model[name]);
  }
  Settings expected;
  for (const auto& [name, value] : model) expected.push_back({name, value});
  CHECK(must(service.client.list()) == expected);
  CHECK_CONTAINS(errorOf(service.areas.set("ro.long", "x")), "cannot replace");
  CHECK_CONTAINS(errorOf(service.areas.set("a", std::string(92, 'x'))), "only ro.*");
}

// The count of changes also passes through the bit that marks a long value.
TEST_CASE("a reader never sees half of an update") {
  Service service;
  const Strings values{std::string(91, 'a'), std::string(40, 'b')};
  must(service.areas.set("busy", values[0]));
  Process reader([&] {
    must(writeAll(STDOUT_FILENO, "reading"));
    while (!service.client.get("done")) {
      const auto value = service.client.get("busy");
      if (value != values[0] && value != values[1]) return 1;
    }
    return 0;
  });
  REQUIRE(eventually([&] { return !reader.out().empty(); }));
  for (int i = 0; i < 50000; ++i) {
    must(service.areas.set("busy", values[i % 2]));
    must(service.areas.set("neighbour", "shares the backup"));
  }
  must(service.areas.set("done", "1"));
  CHECK(reader.wait().status == 0);
  CHECK(service.client.get("busy") == values[1]);
}

TEST_CASE("a change wakes those who wait") {
  Service service;
  CHECK_FALSE(service.client.waitFor("a", "go", EventLoop::now() + 5ms));
  must(service.areas.set("a", ""));
  Process onAny([&] { return service.client.waitFor("a", "go") ? 0 : 1; });
  Process onRecord([&] {  // As bionic waits for a property that exists.
    const UniqueFd file = must(openFile(service.root.path(kDefaultArea), O_RDONLY));
    const auto* area =
        static_cast<char*>(::mmap(nullptr, 4096, PROT_READ, MAP_SHARED, file.get(), 0));
    return static_cast<int>(::syscall(SYS_futex, area + 128 + 136, FUTEX_WAIT, 0, nullptr));
  });
  REQUIRE(eventually([&] { return isAsleep(onAny) && isAsleep(onRecord); }));
  must(service.areas.set("a", "go"));
  CHECK(onAny.wait().status == 0);
  CHECK(onRecord.wait().status == 0);
}

TEST_CASE("a full area refuses new names and changes nothing") {
  Service service;
  for (int i = 0; service.areas.set(cat("fill.", i), "x"); ++i) REQUIRE(i < 2000);
  const std::string before = service.root.read(kDefaultArea);
  CHECK_CONTAINS(errorOf(service.areas.set("one.more.name", "x")), "the area is full");
  CHECK(service.root.read(kDefaultArea) == before);
  must(service.areas.set("fill.0", "updated"));
  must(service.areas.set("net.elsewhere", "x"));
}

TEST_CASE("a full file system under an area gives an error and no SIGBUS") {
  if (::madvise(nullptr, 0, MADV_POPULATE_WRITE) != 0) skip("this needs Linux 5.14");
  const Scratch scratch;
  const std::string outcome = onSmallDisk(scratch.path(), [&] {
    SharedAreas areas = must(SharedAreas::create(Contexts(), scratch.path("p")));
    fillDisk(scratch.path("filler"));
    return errorOf(areas.set("ro.big", std::string(100000, 'x')));
  });
  CHECK_CONTAINS(outcome, "No space left");
}

TEST_CASE("an area that is damaged or open to others does no harm to readers") {
  Service service;
  must(service.areas.set("a", "1"));
  const std::string good = service.root.read(kDefaultArea);
  for (const uint32_t link : {112U, 113U, 0xfffffff0U}) {
    const std::string bad = std::string(good).replace(240, 20, words({1, 0, link, link, link}));
    const auto area = must(AreaFile::open(service.root.write("bad", bad)));
    Settings all;
    area->appendAll(all);
    CHECK(all.empty());
    CHECK_FALSE(area->get("b"));
  }
  CHECK_CONTAINS(errorOf(AreaFile::open(service.root.write("open", good, 0666))), "trusted");
}

}  // namespace rc::test

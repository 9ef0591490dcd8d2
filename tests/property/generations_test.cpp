#include <fcntl.h>
#include <sys/stat.h>

#include <cstdlib>
#include <cstring>

#include "fixtures.h"
#include "property/contexts_files.h"
#include "property/control.h"
#include "support/files.h"

namespace rc::test {
namespace {

using namespace property;

constexpr const char* kAreas = "dev/__properties__";

// These read the bytes as bionic does, and share nothing with the code that writes them.

uint32_t wordAt(const std::string& bytes, size_t offset) {
  uint32_t found = 0;
  REQUIRE(offset + sizeof found <= bytes.size());
  std::memcpy(&found, bytes.data() + offset, sizeof found);
  return found;
}

std::string guardedValue(const std::string& bytes, size_t serialOffset) {
  const uint32_t serial = wordAt(bytes, serialOffset);
  CHECK(serial % 2 == 0);
  CHECK(bytes.at(serialOffset + 4 + (serial >> 24)) == '\0');
  return bytes.substr(serialOffset + 4, serial >> 24);
}

std::string findInList(const std::string& bytes, const std::string& name) {
  REQUIRE(wordAt(bytes, 8) == 0x504f5250);
  REQUIRE(wordAt(bytes, 12) == 0x45434f76);
  for (size_t i = 0; i < wordAt(bytes, 0); ++i) {
    const uint32_t item = wordAt(bytes, 32 + 4 * i);
    const size_t offset = item & 0xffffff;
    if (item >> 24 == name.size() && bytes.c_str() + offset == name)
      return guardedValue(bytes, offset + 32);
  }
  return "unset";
}

std::string findInTrie(const std::string& bytes, const std::string& name) {
  REQUIRE(wordAt(bytes, 8) == 0x504f5250);
  REQUIRE(wordAt(bytes, 12) == 0xfc6ed0ab);
  const std::string data = bytes.substr(128);
  size_t node = 0;
  for (const std::string_view piece : split(name, '.')) {
    for (node = wordAt(data, node + 16);;) {
      if (node == 0) return "unset";
      const size_t size = static_cast<uint8_t>(data.at(node));
      const std::pair here(size, std::string_view(data).substr(node + 20, size));
      const std::pair sought(piece.size(), piece);
      if (here == sought) break;
      node = wordAt(data, node + (sought < here ? 8 : 12));
    }
  }
  const size_t record = wordAt(data, node + 4);
  return record == 0 ? "unset" : guardedValue(data, record);
}

std::string kindAndMode(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return "missing";
  return cat(S_ISDIR(status.st_mode) ? "directory " : "file ", octal(status.st_mode & 07777));
}

ContextsReader readerIn(const Scratch& root) {
  return [&root](const std::string& path) {
    return root.has(path) ? std::optional(root.read(path)) : std::nullopt;
  };
}

SharedAreas areasIn(const Scratch& root, int api) {
  Strings problems;
  root.folder("dev");
  const auto files = readContextsFiles({api}, readerIn(root));
  return must(
      SharedAreas::create(Contexts::buildFromPrefixes(files, problems), root.path(kAreas), {api}));
}

std::string inherited(const SharedAreas& areas) {
  return must(readFile(cat("/proc/self/fd/", areas.workspace().fd.get())));
}

}  // namespace

TEST_CASE("up to API 18 the area is a flat list of 247 that is handed down") {
  for (const int api : {8, 17, 18}) {
    CAPTURE(api);
    const Scratch root;
    SharedAreas areas = areasIn(root, api);
    CHECK(kindAndMode(root.path(kAreas)) == (api == 18 ? "file 0644" : "missing"));
    CHECK(areas.workspace().size == 32768);
    CHECK((::fcntl(areas.workspace().fd.get(), F_GETFL) & O_ACCMODE) == O_RDONLY);

    const std::string longest(31, 'n');
    must(areas.set(longest, std::string(91, 'v')));
    must(areas.set("odd name..", "a longer value"));
    must(areas.set("odd name..", "\xff"));
    for (int i = 2; i < 247; ++i) must(areas.set(cat("fill.", i), cat(i)));
    CHECK_CONTAINS(errorOf(areas.set("one.more", "x")), "the area is full");
    must(areas.set("fill.2", "changed"));

    const std::string bytes = inherited(areas);
    CHECK(bytes.size() == 32768);
    CHECK(wordAt(bytes, 4) == 249);
    CHECK(findInList(bytes, longest) == std::string(91, 'v'));
    CHECK(findInList(bytes, "odd name..") == "\xff");
    CHECK(findInList(bytes, "fill.2") == "changed");
    CHECK(findInList(bytes, "fill.246") == "246");
    CHECK(findInList(bytes, "one.more") == "unset");
  }
}

TEST_CASE("a damaged flat list does no harm to readers") {
  const Scratch root;
  SharedAreas areas = areasIn(root, 18);
  must(areas.set("a", "1"));
  std::string bytes = root.read(kAreas);
  bytes.replace(0, 4, "\xff\xff\xff\xff").replace(32, 4, "\xfc\xff\xff\1");
  CHECK_FALSE(must(AreaFile::open(root.write("bad", bytes)))->get("a"));
}

TEST_CASE("from API 19 to 23 the area is one trie") {
  for (const int api : {19, 23}) {
    const Scratch root;
    root.write("property_contexts", "net. u:object_r:net_prop:s0\n");
    root.folder(kAreas);
    SharedAreas areas = areasIn(root, api);
    for (const char* name : {"net.dns", "net", "ro.a", "net.a", "z.z.z"})
      must(areas.set(name, name));
    must(areas.set("net.a", ""));
    const std::string bytes = root.read(kAreas);
    CHECK(kindAndMode(root.path(kAreas)) == "file 0444");
    CHECK(bytes.size() == 128 << 10);
    CHECK(inherited(areas) == bytes);
    CHECK(areas.workspace().size == 0);
    CHECK(wordAt(bytes, 4) == 6);
    for (const char* name : {"net.dns", "net", "ro.a", "z.z.z"})
      CHECK(findInTrie(bytes, name) == name);
    CHECK(findInTrie(bytes, "net.a").empty());
    CHECK(findInTrie(bytes, "z.z") == "unset");
  }
}

TEST_CASE("from API 24 to 27 a name lies in the file of its longest prefix") {
  for (const int api : {24, 27}) {
    const Scratch root;
    root.write("property_contexts",
               "* early\nnet. net\nnet.dns dns\nnet.dns second\nsys.a whole exact int\n* rest\n");
    SharedAreas areas = areasIn(root, api);
    CHECK(kindAndMode(root.path(kAreas)) == (api == 24 ? "directory 0755" : "directory 0711"));
    CHECK_FALSE(root.has(cat(kAreas, "/property_info")));
    CHECK_FALSE(areas.workspace().fd);
    const Settings homes{
        {"net.a", "net"}, {"net.dns1", "dns"}, {"net", "rest"}, {"sys.ab", "whole"}, {"x", "rest"}};
    for (const auto& [name, file] : homes) {
      const std::string wanted(name);
      must(areas.set(wanted, "v"));
      CHECK_MESSAGE(findInTrie(root.read(cat(kAreas, '/', file)), wanted) == "v", wanted);
    }
    CHECK(wordAt(root.read(cat(kAreas, "/properties_serial")), 4) == homes.size());
  }
}

TEST_CASE("without property_contexts API 24 to 27 get the single file") {
  const Scratch root;
  must(areasIn(root, 25).set("a", "1"));
  CHECK(findInTrie(root.read(kAreas), "a") == "1");
}

TEST_CASE("from API 34 an area holds thousands of long names") {
  Service service({34});
  for (int i = 0; i < 3000; ++i)
    must(service.areas.set(cat("persist.device_config.aconfig_flags.com.android.flag_", i), "1"));
  CHECK(service.root.read(cat(kAreas, "/properties_serial")).size() == 1 << 20);
}

TEST_CASE("each generation reads its own property_contexts files") {
  const Scratch root;
  const auto pathsAt = [&](int api) {
    Strings paths;
    for (const ContextsFile& file : readContextsFiles({api}, readerIn(root)))
      paths.push_back(file.path);
    return paths;
  };
  const auto add = [&](Strings paths) {
    for (const std::string& path : paths) root.write(path, "");
    return paths;
  };
  const Strings recovery = add({"/plat_property_contexts", "/nonplat_property_contexts"});
  CHECK(pathsAt(25).empty());
  CHECK(pathsAt(26) == recovery);
  const Strings oreo = add({"/system/etc/selinux/plat_property_contexts",
                            "/vendor/etc/selinux/nonplat_property_contexts"});
  CHECK(pathsAt(28) == oreo);
  const Strings later = add({oreo[0], "/vendor/etc/selinux/vendor_property_contexts"});
  CHECK(pathsAt(27) == oreo);
  const Strings whole = add({"/property_contexts"});
  CHECK(pathsAt(27) == whole);
  CHECK(pathsAt(28) == later);
}

TEST_CASE("a client finds out the generation from the files") {
  for (const int api : {8, 18, 19, 24, 27}) {
    CAPTURE(api);
    const Scratch root;
    root.write("property_contexts", "net. net\n* rest\n");
    SharedAreas areas = areasIn(root, api);
    ::setenv(kWorkspaceVariable, cat(areas.workspace().fd.get(), ",32768").c_str(), 1);
    const Client client(root.path(kAreas), "");
    must(areas.set("net.a", "1"));
    must(areas.set("b", "2"));
    CHECK(must(client.list()) == Settings{{"b", "2"}, {"net.a", "1"}});
    Process waiter([&] { return Client(root.path(kAreas), "").waitFor("b", "3") ? 0 : 1; });
    must(areas.set("b", "3"));
    CHECK(waiter.wait().status == 0);
    ::unsetenv(kWorkspaceVariable);
  }
}

TEST_CASE("names and values follow the rules of the level") {
  const auto levelsThatTake = [](const std::string& name, const std::string& value) {
    std::vector<int> levels;
    for (const int api : {18, 19, 25, 26, 27, 28}) {
      if (Generation{api}.check(name, value)) levels.push_back(api);
    }
    return join(levels, " ");
  };
  CHECK(levelsThatTake(std::string(31, 'n'), std::string(91, 'v')) == "18 19 25 26 27 28");
  CHECK(levelsThatTake(std::string(32, 'n'), "") == "26 27 28");
  CHECK(levelsThatTake("a..b", "") == "18");
  CHECK(levelsThatTake("a@1:b", "") == "18 26 27 28");
  CHECK(levelsThatTake("ro.a", std::string(92, 'v')) == "28");
  CHECK(levelsThatTake("a", "\xff") == "18 19 25 26 27");
  CHECK(levelsThatTake("", "").empty());
}

TEST_CASE("control messages are those of the level") {
  const ControlMessage old = must(parseControl({"ctl.start", "dhcp:-h  a:b"}, {23}));
  CHECK(old.target == "dhcp");
  CHECK(old.arguments == Strings{"-h", "", "a:b"});
  CHECK(must(parseControl({"ctl.start", "dhcp:-h"}, {24})).target == "dhcp:-h");
  CHECK(must(parseControl({"ctl.stop", "dhcp:-h"}, {23})).target == "dhcp:-h");
  CHECK_CONTAINS(errorOf(parseControl({"ctl.restart", "a"}, {10})), "before API 14");
  CHECK(must(parseControl({"ctl.restart", "a"}, {14})).verb == "restart");
}

}  // namespace rc::test

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>

#include "framework/clients.h"
#include "framework/fixture.h"
#include "framework/zygote/client.h"
#include "framework/zygote/wire.h"
#include "property/shared_areas.h"
#include "support/files.h"

namespace rc::test {
namespace {

using namespace framework;
using namespace std::string_literals;

const std::string kRefusal = "\xff\xff\xff\xff\0"s;

/// A zygote, started as init starts one: with its socket open to all, and another beside it.
class Zygote {
 public:
  explicit Zygote(const BareRoot& root, const Strings& options = {})
      : root_(root),
        process_([&root, options, sockets = makeSockets(root)] {
          Strings words{"app_process64", "-Xzygote", "/system/bin", "--zygote"};
          words.insert(words.end(), options.begin(), options.end());
          ::setpgid(0, 0);
          ::setenv("ANDROID_SOCKET_zygote", cat(::dup((*sockets)[0].get())).c_str(), 1);
          ::setenv("ANDROID_SOCKET_pool", cat(::dup((*sockets)[1].get())).c_str(), 1);
          return execute(root.command(words));
        }),
        pid_(process_.pid()) {}

  ~Zygote() { ::kill(-pid_, SIGKILL); }

  pid_t pid() const { return pid_; }
  Process& process() { return process_; }
  Address address() const { return root_.layout().zygote("zygote"); }
  ZygoteClient client() const { return must(ZygoteClient::connect(address())); }

  Expected<pid_t> spawn(Words words) const {
    words.insert(words.begin(), "--runtime-args");
    return client().spawn(words);
  }

  /// Sends `bytes` and nothing more, and returns all that comes back.
  std::string converse(const std::string& bytes) const {
    const UniqueFd socket = must(connectTo(address()));
    must(writeAll(socket.get(), bytes));
    ::shutdown(socket.get(), SHUT_WR);
    return must(readAll(socket.get()));
  }

  void awaitOutput(const std::string& piece) const {
    awaitText([this] { return process_.out() + process_.err(); }, piece);
  }

 private:
  static std::shared_ptr<std::vector<UniqueFd>> makeSockets(const BareRoot& root) {
    root.folder("dev/socket");
    auto sockets = std::make_shared<std::vector<UniqueFd>>();
    for (const char* name : {"zygote", "pool"}) {
      const Address address = root.layout().zygote(name);
      sockets->push_back(must(listenAt(address)));
      REQUIRE(::chmod(address.name.c_str(), 0666) == 0);
    }
    return sockets;
  }

  const BareRoot& root_;
  Process process_;
  pid_t pid_;
};

std::string firstArgument(pid_t pid) {
  return std::string(split(must(readFile(cat("/proc/", pid, "/cmdline"))), '\0').front());
}

/// The sum, in KiB, of the smaps fields that begin with `key`, over the mappings of `file`.
int64_t kibOf(pid_t pid, const std::string& file, std::string_view key) {
  const std::string smaps = must(readFile(cat("/proc/", pid, "/smaps")));
  int64_t total = 0;
  bool inFile = false;
  for (const std::string_view line : split(smaps, '\n')) {
    const auto words = fields(line);
    if (words.empty()) continue;
    if (!words[0].ends_with(':')) inFile = words.back() == file;
    if (inFile && words[0].starts_with(key)) total += parseInt(words[1]).value_or(0);
  }
  return total;
}

property::SharedAreas propertiesOf(const BareRoot& root) {
  root.folder("dev");
  return must(property::SharedAreas::create({}, root.layout().propertyAreas()));
}

/// Waits for zygote to have a spare child, and returns it.
pid_t spareOf(const Zygote& zygote) {
  pid_t spare = 0;
  REQUIRE(eventually([&] {
    for (const auto& entry : must(listDirectory("/proc"))) {
      const std::string stat = readFile(cat("/proc/", entry.name, "/stat")).value_or("");
      if (contains(stat, cat(" (usap64) S ", zygote.pid(), ' '))) spare = std::stoi(entry.name);
    }
    return spare != 0;
  }));
  return spare;
}

TEST_CASE("zygote says what is wrong with the socket from init") {
  const BareRoot root;
  const auto errorWith = [&](const std::string& variable) {
    Strings words = root.command({"app_process", "/", "--zygote", "--socket-name=z.2"});
    words.insert(words.begin() + 1, variable);
    const Finished zygote = run(words);
    CHECK(zygote.status == 1);
    return zygote.err;
  };
  CHECK_CONTAINS(errorWith("OTHER=1"), "ANDROID_SOCKET_z_2 is not set");
  CHECK_CONTAINS(errorWith("ANDROID_SOCKET_z_2=x"), "is 'x', which is not a descriptor's number");
  CHECK_CONTAINS(errorWith("ANDROID_SOCKET_z_2=0"), "is 0, which is not an open Unix stream");
  CHECK_CONTAINS(errorWith("ANDROID_SOCKET_z_2=900"), "is 900, which is not an open Unix stream");
}

TEST_CASE("bad usage has status 2") {
  const BareRoot root;
  for (const Strings& words : std::vector<Strings>{{},
                                                   {"nothing"},
                                                   {"--api", "7", "service", "list"},
                                                   {"app_process", "/"},
                                                   {"app_process", "/", "--zygote", "--what"},
                                                   {"service", "call", "a"},
                                                   {"servicemanager", "a"},
                                                   {"request", "zygote"}}) {
    CHECK(run(root.command(words)).status == 2);
  }
  CHECK_CONTAINS(run(root.command({"--api", "30", "--help"})).out, "runs no Java");
}

TEST_CASE("app_process runs an entry point by itself without --zygote") {
  const BareRoot root;
  const std::string link = root.link("app_process", tool("rczygote"));
  const std::string witness = root.plugin("witness");
  CHECK(run({link, "-Xmx1m", "/system/bin", witness + ":exitWith", "42"}).status == 42);
  CHECK_CONTAINS(run({link, "/system/bin", witness + ":nope"}).err, "does not define 'nope'");
}

TEST_CASE("zygote answers in Android's bytes and in the order asked") {
  const BareRoot root;
  const Zygote zygote(root);
  const std::string pid = cat(zygote.pid());
  const std::string answers = zygote.converse(
      cat("2\n--runtime-args\n", root.plugin("witness"), "\n1\n--get-pid\n1\n--query-abi-list\n"));
  REQUIRE(answers.size() > 13 + pid.size());
  const auto byte = [&](size_t at) { return static_cast<unsigned char>(answers[at]); };
  CHECK(statusField(byte(0) << 24 | byte(1) << 16 | byte(2) << 8 | byte(3), "PPid") == pid);
  CHECK(answers.substr(4, 5 + pid.size()) == cat("\0\0\0\0"s, static_cast<char>(pid.size()), pid));
  const std::string machine(trim(run({"uname", "-m"}).out));
  CHECK(answers.substr(9 + pid.size()) ==
        cat("\0\0\0"s, static_cast<char>(machine.size()), machine));
  CHECK(firstArgument(zygote.pid()) == "zygote64");
}

TEST_CASE("a child runs its entry point under its name with no exec") {
  const BareRoot root;
  const Zygote zygote(root);
  const pid_t child = must(
      zygote.spawn({"--nice-name=org.example.longer.name", root.plugin("witness"), "a b", ""}));
  zygote.awaitOutput("running <org.example.longer.name> <a b> <>\n");
  CHECK(firstArgument(child) == "org.example.longer.name");
  CHECK(statusField(child, "Name") == "ple.longer.name");
  CHECK(::getpgid(child) == zygote.pid());
  CHECK(statusField(child, "SigBlk") == "0000000000000000");
  const auto stackOf = [](pid_t pid) {
    return std::string(fields(must(readFile(cat("/proc/", pid, "/stat")))).at(27));
  };
  CHECK(stackOf(child) == stackOf(zygote.pid()));
}

TEST_CASE("a child holds none of zygote's descriptors") {
  const BareRoot root;
  const Zygote zygote(root);
  ZygoteClient bystander = zygote.client();
  must(bystander.query("--get-pid"));
  const pid_t child = must(zygote.spawn({root.plugin("witness")}));
  zygote.awaitOutput("running");
  Strings open;
  for (const auto& fd : must(listDirectory(cat("/proc/", child, "/fd")))) open.push_back(fd.name);
  CHECK(open == Strings{"0", "1", "2"});
  must(zygote.spawn({root.plugin("witness") + ":printVariable", "ANDROID_SOCKET_pool"}));
  zygote.awaitOutput("ANDROID_SOCKET_pool: unset");
}

TEST_CASE("a child gets the ids and capabilities and limits that root asks for") {
  needRoot();
  const BareRoot root;
  const Zygote zygote(root);
  const pid_t child =
      must(zygote.spawn({"--setuid=10005", "--setgid=10006", "--setgroups=3003,1015",
                         "--capabilities=0x420,0x20", "--rlimit=7,50,60", root.plugin("witness")}));
  CHECK(statusField(child, "Uid") == "10005 10005 10005 10005");
  CHECK(statusField(child, "Gid") == "10006 10006 10006 10006");
  CHECK(statusField(child, "Groups") == "1015 3003");
  CHECK(statusField(child, "CapPrm") == "0000000000000420");
  CHECK(statusField(child, "CapEff") == "0000000000000020");
  CHECK(statusField(child, "CapBnd") == "0000000000000000");
  CHECK_CONTAINS(join(fields(must(readFile(cat("/proc/", child, "/limits")))), " "),
                 "Max open files 50 60");
}

TEST_CASE("a child does not keep zygote's priority") {
  const BareRoot root;
  const Zygote zygote(root);
  if (::setpriority(PRIO_PROCESS, zygote.pid(), -20) != 0) skip("it takes CAP_SYS_NICE");
  CHECK(::getpriority(PRIO_PROCESS, must(zygote.spawn({root.plugin("witness")}))) == 0);
}

TEST_CASE("an app uid cannot use zygote to become root") {
  needRoot();
  const BareRoot root;
  SUBCASE("forking for each request") {}
  SUBCASE("with the pool") { must(propertiesOf(root).set("dalvik.vm.usap_pool_enabled", "true")); }
  Zygote zygote(root);
  const std::string witness = root.plugin("witness");
  const auto spawnAs = [&](uid_t uid, const Words& words) {
    return asUser(uid, [&] { return cat(zygote.spawn(words).value_or(-1)); });
  };
  for (const char* option : {"--setuid=0", "--setuid=1000", "--setuid=-1", "--setgid=0",
                             "--setgroups=0", "--capabilities=128", "--rlimit=13,40,40"}) {
    CHECK_MESSAGE(spawnAs(10001, {option, witness}) == "-1", std::string(option));
  }
  zygote.awaitOutput("uid 10001: only root and system may choose ids or limits");
  CHECK(spawnAs(kSystemUid, {"--setuid=0", witness}) == "-1");
  CHECK_FALSE(contains(zygote.process().out(), "running"));

  const pid_t child = std::stoi(spawnAs(10001, {witness}));
  CHECK(statusField(child, "Uid") == "10001 10001 10001 10001");
  CHECK(statusField(child, "Gid") == "10001 10001 10001 10001");
  CHECK(statusField(child, "Groups").empty());
  CHECK(statusField(child, "CapPrm") == "0000000000000000");
  CHECK(statusField(child, "NoNewPrivs") == "1");

  // A library's constructors run as it loads, so it has to be loaded with the app's rights.
  const std::string secret = root.write("secret.so", root.read("libwitness.so"), 0600);
  CHECK(spawnAs(10001, {secret}) == "-1");
  zygote.awaitOutput("Permission denied");
}

TEST_CASE("a bad request gets an error and harms nothing") {
  const BareRoot root;
  const Zygote zygote(root);
  const std::string witness = root.plugin("witness");
  const std::string ownPid = encodeText(cat(zygote.pid()));
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"--setuid=x", witness}, "'--setuid=x': 'x' is not an id"},
      {{"--runtime-args", root.path("missing.so")}, "cannot load"},
      {{"--runtime-args", ":main"}, "the name of the library is empty"},
      {{"--runtime-args", witness + ":missing"}, "does not define 'missing'"},
      {{"--runtime-args", "android.app.ActivityThread"}, "needs the entry point of an app"},
  };
  for (const auto& each : cases) {
    CHECK(zygote.converse(must(encodeRequest(each.first)) + "1\n--get-pid\n") == kRefusal + ownPid);
    zygote.awaitOutput(each.second);
  }
  CHECK(zygote.converse("1\n--boot-completed\n1\n--get-pid\n") == std::string(4, '\0') + ownPid);
  CHECK(zygote.converse("many\n1\n--get-pid\n") == kRefusal);
  CHECK(zygote.converse("3\n--runtime-args\n").empty());
  CHECK(must(zygote.spawn({witness})) > 0);
}

TEST_CASE("a stalled client or a stuck child holds up no one else") {
  const BareRoot root;
  const Zygote zygote(root);
  const UniqueFd stalled = must(connectTo(zygote.address()));
  must(writeAll(stalled.get(), "2\n--runtime-"));
  const UniqueFd waiting = must(connectTo(zygote.address()));
  must(writeAll(waiting.get(), must(encodeRequest({"--runtime-args", root.plugin("stuck")}))));
  zygote.awaitOutput("stuck");
  CHECK(must(zygote.spawn({root.plugin("witness")})) > 0);
}

TEST_CASE("one app cannot take all of zygote's connections") {
  needRoot();
  const BareRoot root;
  const Zygote zygote(root);
  CHECK(asUser(10001, [&] {
          std::vector<ZygoteClient> held;
          while (held.size() < 200 && held.emplace_back(zygote.client()).query("--get-pid"))
            continue;
          return cat(held.size() - 1);
        }) == cat(kMostConnectionsPerUid));
}

TEST_CASE("zygote serves again after it has run out of descriptors") {
  const BareRoot root;
  const Zygote zygote(root);
  must(zygote.client().query("--get-pid"));
  const rlimit few{16, 16};
  REQUIRE(::prlimit(zygote.pid(), RLIMIT_NOFILE, &few, nullptr) == 0);
  std::vector<ZygoteClient> held;
  while (held.size() < 32) held.push_back(zygote.client());
  REQUIRE(eventually(
      [&] { return must(listDirectory(cat("/proc/", zygote.pid(), "/fd"))).size() >= 16; }));
  held.clear();
  CHECK(must(zygote.client().query("--get-pid")) == cat(zygote.pid()));
}

TEST_CASE("zygote reaps its children and reports those that fail") {
  const BareRoot root;
  const Zygote zygote(root);
  const pid_t child = must(zygote.spawn({root.plugin("witness") + ":exitWith", "3"}));
  zygote.awaitOutput(cat("process ", child, " exited with status 3"));
  CHECK(::kill(child, 0) == -1);
}

TEST_CASE("preloaded pages are shared and those loaded later are not") {
  const BareRoot root;
  const std::string heavy = root.plugin("heavy");
  const std::string late = root.write("late.so", root.read("libheavy.so"));
  const std::string resource = root.write("resource", std::string(1 << 20, '\2'));
  root.write("system/etc/preload.conf", cat("library ", heavy, "\nresource ", resource, '\n'));
  const Zygote zygote(root);
  const std::string done = "read 8388608 and 2097152\n";
  const pid_t sharing = must(zygote.spawn({heavy, resource}));
  const pid_t alone = must(zygote.spawn({late, resource}));
  zygote.awaitOutput(done + done);

  CHECK(kibOf(sharing, heavy, "Shared_Dirty") >= 8192);
  CHECK(kibOf(sharing, heavy, "Private_") < 64);
  CHECK(kibOf(sharing, resource, "Shared_") == 1024);
  CHECK(kibOf(alone, late, "Private_Dirty") >= 8192);
}

TEST_CASE("a lazy zygote preloads when asked or before its first fork") {
  const BareRoot root;
  const std::string resource = root.write("resource", "text");
  root.write("system/etc/preload.conf", "resource " + resource);
  const Zygote zygote(root, {"--enable-lazy-preload"});
  must(zygote.client().query("--get-pid"));
  CHECK(kibOf(zygote.pid(), resource, "Size") == 0);
  const Strings ask = root.command({"request", "zygote", "--preload-default"});
  SUBCASE("asked") { CHECK(run(ask).out == "preloaded\n"); }
  SUBCASE("forking") {
    must(zygote.spawn({root.plugin("witness") + ":printResource", resource}));
    zygote.awaitOutput("resource: text\n");
  }
  CHECK(kibOf(zygote.pid(), resource, "Size") > 0);
  CHECK(run(ask).out == "preloaded already\n");
}

TEST_CASE("with the pool a request is given to a child that was forked before it") {
  const BareRoot root;

  must(propertiesOf(root).set("dalvik.vm.usap_pool_enabled", "true"));
  const Zygote zygote(root);
  const std::string witness = root.plugin("witness");
  const pid_t first = spareOf(zygote);
  CHECK_FALSE(zygote.spawn({"--setuid=x", witness}).has_value());
  CHECK(must(zygote.spawn({"--nice-name=app", witness, "word"})) == first);
  zygote.awaitOutput("running <app> <word>\n");
  CHECK(must(listDirectory(cat("/proc/", first, "/fd"))).size() == 3);

  const pid_t killed = spareOf(zygote);
  ::kill(killed, SIGKILL);
  zygote.awaitOutput(cat("process ", killed, " was ended by signal 9"));
  CHECK(must(zygote.spawn({witness})) != killed);

  const pid_t orphaned = spareOf(zygote);
  ::kill(zygote.pid(), SIGKILL);
  CHECK(eventually(
      [&] { return readFile(cat("/proc/", orphaned, "/cmdline")).value_or("").empty(); }));
}

TEST_CASE("zygote does not start with a preload list that it cannot load") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"library libnone.so", "cannot load 'libnone.so'"},
      {"resource /", "'/' is not a regular file"},
      {"class java.lang.Object", "expected 'library NAME' or 'resource PATH'"},
  };
  for (const auto& each : cases) {
    const BareRoot root;
    root.write("system/etc/preload.conf", "library libc.so.6\n" + each.first);
    const Finished zygote = Zygote(root).process().wait();
    CHECK(zygote.status == 1);
    CHECK_CONTAINS(zygote.err, "preload.conf:2: " + each.second);
  }
}

TEST_CASE("zygote kills itself when system_server dies") {
  needRoot();
  const BareRoot root;
  root.write("system/etc/system_server.conf", "bootstrap nonesuch\n");
  const Finished zygote = Zygote(root, {"--start-system-server"}).process().wait();
  CHECK(zygote.status == 128 + SIGKILL);
  CHECK_CONTAINS(zygote.err, "fatal: the start of service nonesuch failed: it names no library");
}

}  // namespace
}  // namespace rc::test

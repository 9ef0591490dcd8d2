// probe soak SERVICES KILLS   kills services at random under property traffic
// probe persist               sets persist.count to 1, 2, ... and prints each that is acknowledged
// probe loiter COUNT          holds connections to init that say nothing, or far too much
// probe sockets NAME...       describes the sockets that init passed

#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <random>

#include "property/client.h"
#include "property/paths.h"

#include "support/files.h"

namespace rc::test {
namespace {

using namespace std::chrono_literals;

void say(const std::string& line) { std::ignore = writeAll(STDOUT_FILENO, line + '\n'); }

[[noreturn]] void giveUp(const std::string& why) {
  say(why);
  std::_Exit(1);
}

void set(const property::Client& client, const std::string& name, const std::string& value) {
  if (const auto done = client.set(name, value); !done) giveUp(done.error().message);
}

void await(const property::Client& client, const std::string& name, const std::string& value) {
  if (!client.waitFor(name, value, std::chrono::steady_clock::now() + 60s))
    giveUp(cat(name, " never became ", value));
}

/// Each value comes back through a trigger of the script.
[[noreturn]] void chatter(int id) {
  const property::Client client;
  for (int round = 0; client.get("soak.over") != "1"; ++round) {
    set(client, cat("soak.ping.", id), cat(round));
    await(client, cat("soak.pong.", id), cat(round));
    ::usleep(2000);
  }
  std::_Exit(0);
}

std::string initFootprint() {
  // The last reply's connection may not be closed yet.
  ::usleep(200'000);
  const std::string status = readFile("/proc/1/status").value_or("");
  const auto after = [&](std::string_view label) {
    return fields(std::string_view(status).substr(status.find(label)))[1];
  };
  return cat(listDirectory("/proc/1/fd")->size(), ' ', after("RssAnon:"));
}

void killAtRandom(const property::Client& client, int services, int kills, std::mt19937& random) {
  for (int round = 0; round < kills; ++round) {
    const std::string name = cat('s', random() % services);
    const auto pid = parseInt(client.get("init.svc_debug_pid." + name).value_or(""), 2);
    if (!pid) giveUp(name + " has no pid");
    switch (random() % 4) {
      case 0: set(client, "ctl.stop", name); break;
      case 1: set(client, "ctl.restart", name); break;
      default:
        ::kill(static_cast<pid_t>(*pid), random() % 2 == 0 ? SIGKILL : SIGTERM);
        await(client, "init.svc." + name, "restarting");
    }
    set(client, "ctl.start", name);
  }
}

std::string soakPhase(const property::Client& client, int services, int kills,
                      std::mt19937& random) {
  constexpr int kChatterers = 3;
  set(client, "soak.over", "0");
  for (int id = 0; id < kChatterers; ++id) {
    if (::fork() == 0) chatter(id);
  }
  killAtRandom(client, services, kills, random);
  set(client, "soak.over", "1");
  for (int status = 0; ::wait(&status) > 0;) {
    if (status != 0) giveUp("a client failed");
  }
  return initFootprint();
}

void soak(int services, int kills) {
  const property::Client client;
  std::mt19937 random(4);
  say(soakPhase(client, services, kills / 10, random));
  say(soakPhase(client, services, kills, random));
}

[[noreturn]] void persist() {
  const property::Client client;
  for (int64_t count = parseInt(client.get("persist.count").value_or("0")).value_or(0) + 1;;
       ++count) {
    set(client, "persist.count", cat(count));
    say(cat(count));
  }
}

[[noreturn]] void loiter(int count) {
  sockaddr_un address{.sun_family = AF_UNIX};
  cat(property::kSocketDirectory, "/property_service")
      .copy(address.sun_path, sizeof address.sun_path - 1);
  const uint32_t hugeRequest[] = {0x20001, 0xffff, 'a'};
  for (int i = 0; i < count; ++i) {
    const int socket = ::socket(AF_UNIX, SOCK_STREAM, 0);
    if (::connect(socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
      giveUp("cannot connect");
    if (i % 2 == 0) ::send(socket, hugeRequest, sizeof hugeRequest, MSG_NOSIGNAL);
  }
  say("loitering");
  while (true) ::pause();
}

void describeSocket(const std::string& name) {
  const char* variable = std::getenv(("ANDROID_SOCKET_" + name).c_str());
  const auto option = [fd = variable ? std::atoi(variable) : -1](int which) {
    int value = -1;
    socklen_t size = sizeof value;
    ::getsockopt(fd, SOL_SOCKET, which, &value, &size);
    return value;
  };
  say(cat(name, " type=", option(SO_TYPE), " passcred=", option(SO_PASSCRED),
          " listening=", option(SO_ACCEPTCONN)));
}

}  // namespace
}  // namespace rc::test

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv, argv + argc);
  const auto number = [&](size_t index) { return std::stoi(words.at(index)); };
  if (words.at(1) == "persist") rc::test::persist();
  if (words.at(1) == "loiter") rc::test::loiter(number(2));
  if (words.at(1) == "soak") rc::test::soak(number(2), number(3));
  for (size_t i = 2; words.at(1) == "sockets" && i < words.size(); ++i)
    rc::test::describeSocket(words[i]);
}

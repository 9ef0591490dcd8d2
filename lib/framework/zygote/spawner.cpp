#include "framework/zygote/spawner.h"

#include <sys/socket.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "framework/log.h"
#include "framework/message.h"

namespace rc::framework {

bool Starting::succeeded() const { return receiveMessage(channel.get()).has_value(); }

Spawner::Spawner(Runtime& runtime, const ZygoteOptions& options)
    : runtime_(runtime),
      options_(options),
      ids_(hasOneIdOnly() ? Ids::Keep : Ids::Change),
      factoryTest_(runtime.factoryTest() != FactoryTest::Off) {}

Expected<Starting> Spawner::startSystemServer() {
  return fork([this](int /*channel*/) -> Expected<Main> {
    runtime_.title().set("system_server");
    RC_TRY(specialise(systemServerIdentity(), ids_));
    return options_.systemServer;
  });
}

Expected<Starting> Spawner::start(const Words& arguments, const Credentials& peer) {
  const auto order = check(arguments, peer);
  if (!order) return Failure(order.error());
  if (Starting spare = std::exchange(spare_, {}); spare.channel) {
    Words message = describe(peer);
    message.insert(message.end(), arguments.begin(), arguments.end());
    if (sendMessage(spare.channel.get(), message)) return spare;
  }
  return fork([&](int /*channel*/) { return carryOut(*order); });
}

void Spawner::keepSpare() {
  if (!runtime_.isTrue("dalvik.vm.usap_pool_enabled") || !runtime_.preloaded().done()) {
    spare_ = {};
  } else if (!spare_.channel) {
    spare_ = fork([this](int channel) { return awaitOrder(channel); }).value_or(Starting());
  }
}

Expected<Spawner::Order> Spawner::check(const Words& arguments, const Credentials& peer) const {
  auto request = parseSpawnRequest(arguments);
  if (!request) return Failure(request.error());
  auto identity = authorise(*request, peer, factoryTest_);
  if (!identity) return Failure(identity.error());
  return Order{std::move(*request), std::move(*identity)};
}

Expected<Main> Spawner::carryOut(const Order& order) {
  const SpawnRequest& request = order.request;
  const std::string name = request.niceName.value_or(request.entry);
  runtime_.title().set(name);
  RC_TRY(specialise(order.identity, ids_));
  return options_.loadEntry(request.entry, name, request.arguments);
}

Expected<Main> Spawner::awaitOrder(int channel) {
  runtime_.title().set(options_.spareName);
  // Most of a start goes to faulting in the loader's pages. A load that fails does that early.
  (void)options_.loadEntry("/dev/null", options_.spareName, {});

  const auto message = receiveMessage(channel);
  if (!message) std::_Exit(0);
  const auto peer = parseCredentials(message->words);
  if (!peer) return Failure(peer.error());
  const auto order = check(afterFirst(message->words, kCredentialWords), *peer);
  if (!order) return Failure(order.error());
  return carryOut(*order);
}

Expected<Starting> Spawner::fork(const Preparation& prepare) {
  auto ends = makeChannel();
  if (!ends) return Failure(ends.error());
  std::fflush(nullptr);  // Or each child would print again what a preloaded library left there.
  const pid_t pid = ::fork();
  if (pid < 0) return failErrno("fork");
  if (pid == 0) becomeChild(prepare, std::move(ends->second));
  return Starting{pid, std::move(ends->first)};
}

// It never returns, since zygote's destructors would close descriptors that are now the app's.
void Spawner::becomeChild(const Preparation& prepare, UniqueFd channel) noexcept {
  sigset_t none;
  ::sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
  const auto closed = closeAllBut(channel.get());
  const auto main = closed ? prepare(channel.get()) : Failure(closed.error());
  if (!main) {
    log(options_.name, "cannot start a child: ", main.error().message);
    std::_Exit(1);
  }
  (void)sendMessage(channel.get(), {"ready"});
  channel.reset();
  std::exit((*main)());
}

}  // namespace rc::framework

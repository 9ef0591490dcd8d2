#include "framework/zygote/zygote.h"

#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <csignal>

#include "framework/acceptor.h"
#include "framework/clients.h"
#include "framework/log.h"
#include "framework/sockets.h"
#include "framework/zygote/spawner.h"
#include "framework/zygote/wire.h"

namespace rc::framework {
namespace {

/// A fork at once would take the processor from the app that has just started.
constexpr Duration kRefillDelay = std::chrono::milliseconds(5);

struct Conversation {
  std::string input;
  Starting child;
};

using Client = Clients<Conversation>::Client;

class Zygote {
 public:
  Zygote(Runtime& runtime, const ZygoteOptions& options, EventLoop& loop)
      : runtime_(runtime),
        options_(options),
        loop_(loop),
        spawner_(runtime, options),
        clients_(loop, [this](Client& client) { read(client); }) {}

  Expected<void> run(UniqueFd listener) {
    sigset_t signals;
    ::sigemptyset(&signals);
    ::sigaddset(&signals, SIGCHLD);
    ::sigprocmask(SIG_BLOCK, &signals, nullptr);
    const UniqueFd deaths(::signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK));
    if (!deaths) return failErrno("signalfd");
    const auto reaper = loop_.watch(deaths.get(), [&] { reap(deaths.get()); });
    if (!reaper) return Failure(reaper.error());

    Acceptor acceptor(loop_, std::move(listener), [this](UniqueFd socket, const Credentials& peer) {
      clients_.admit(std::move(socket), peer);
    });
    RC_TRY(acceptor.start());

    if (!spawner_.changesIds())
      log(options_.name, "only one uid is mapped here, so children keep it");
    if (!options_.lazyPreload) RC_TRY(preload());
    if (options_.systemServer) {
      const auto child = spawner_.startSystemServer();
      if (!child) return failFrom(child.error(), "cannot start system_server");
      systemServer_ = child->pid;
    }
    spawner_.keepSpare();
    while (true) loop_.poll();
  }

 private:
  Expected<void> preload() {
    Preloaded& preloaded = runtime_.preloaded();
    if (preloaded.done()) return {};
    RC_TRY(preloaded.load(runtime_.layout().preloadList()));
    log(options_.name, "preloaded libraries: ", preloaded.libraryCount(),
        ", resources: ", preloaded.resourceCount());
    return {};
  }

  void reap(int deaths) {
    signalfd_siginfo ignored{};
    while (::read(deaths, &ignored, sizeof ignored) > 0) continue;
    int status = 0;
    for (pid_t pid = 0; (pid = ::waitpid(-1, &status, WNOHANG)) > 0;) {
      if (WIFSIGNALED(status)) {
        log(options_.name, "process ", pid, " was ended by signal ", WTERMSIG(status));
      } else if (WEXITSTATUS(status) != 0) {
        log(options_.name, "process ", pid, " exited with status ", WEXITSTATUS(status));
      }
      if (pid == systemServer_) {
        log(options_.name, "system_server has died, so zygote ends too");
        ::raise(SIGKILL);
      }
    }
  }

  void read(Client& client) {
    std::array<char, 4096> bytes;
    const ssize_t got = ::read(client.socket.get(), bytes.data(), bytes.size());
    if (got < 0 && errno == EAGAIN) return;
    if (got <= 0) return clients_.drop(client);
    client.state.input.append(bytes.data(), got);
    serve(client);
  }

  /// Answers the client's requests in order, until one has to wait for its child.
  void serve(Client& client) {
    while (!client.state.child.channel) {
      const auto arguments = takeRequest(client.state.input);
      if (!arguments) {
        send(client, refuse(client, arguments.error()));
        return clients_.drop(client);
      }
      if (!*arguments) return;
      const auto answer = perform(client, **arguments);
      if (!send(client, answer ? *answer : refuse(client, answer.error()))) {
        return clients_.drop(client);
      }
    }
  }

  /// The answer, which is empty if it has to wait.
  Expected<std::string> perform(Client& client, const Words& arguments) {
    if (const auto query = queryOf(arguments)) return answer(*query);
    RC_TRY(spawn(client, arguments));
    return std::string();
  }

  Expected<std::string> answer(Query query) {
    if (query == Query::AbiList) return encodeText(options_.abiList);
    if (query == Query::Pid) return encodeText(cat(::getpid()));
    if (query == Query::BootCompleted) return encodeInt(0);
    const bool already = runtime_.preloaded().done();
    RC_TRY(preload());
    return encodeInt(already ? 1 : 0);
  }

  Expected<void> spawn(Client& client, const Words& arguments) {
    RC_TRY(preload());
    auto child = spawner_.start(arguments, client.peer);
    if (!child) return Failure(child.error());

    // Loading runs the library's constructors, which may take for ever: only this client waits.
    auto watch = loop_.watch(child->channel.get(), [this, &client] { finishSpawn(client); });
    if (!watch) {
      ::kill(child->pid, SIGKILL);
      return Failure(watch.error());
    }
    client.watch = std::move(*watch);
    client.state.child = std::move(*child);
    return {};
  }

  void finishSpawn(Client& client) {
    client.watch.cancel();
    const Starting child = std::exchange(client.state.child, {});
    const bool sent = send(client, encodeSpawnResult(child.succeeded() ? child.pid : -1));
    refill_ = loop_.at(EventLoop::now() + kRefillDelay, [this] { spawner_.keepSpare(); });
    if (!sent || !clients_.listenTo(client)) return clients_.drop(client);
    serve(client);
  }

  std::string refuse(const Client& client, const Error& error) const {
    log(options_.name, "refused a request of pid ", client.peer.pid, ", uid ", client.peer.uid,
        ": ", error.message);
    return encodeSpawnResult(-1);
  }

  /// False if the client has gone, or does not read its answers.
  static bool send(const Client& client, std::string_view bytes) {
    return bytes.empty() || ::send(client.socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL) ==
                                std::ssize(bytes);
  }

  Runtime& runtime_;
  const ZygoteOptions& options_;
  EventLoop& loop_;
  Spawner spawner_;
  Clients<Conversation> clients_;
  pid_t systemServer_ = 0;
  EventLoop::Subscription refill_;
};

}  // namespace

Expected<void> runZygote(Runtime& runtime, const ZygoteOptions& options) {
  runtime.title().set(options.name);
  auto listener = listenOnInitSocket(options.socketName);
  if (!listener) return Failure(listener.error());
  forgetInitSockets();
  emptyBoundingSet();

  // Every child stays in this group, which init kills when zygote dies. The kernel sends the group
  // SIGHUP if it is orphaned while one of them is stopped.
  ::setpgid(0, 0);
  std::signal(SIGHUP, SIG_IGN);

  const auto loop = EventLoop::create();
  if (!loop) return Failure(loop.error());
  return Zygote(runtime, options, **loop).run(std::move(*listener));
}

}  // namespace rc::framework

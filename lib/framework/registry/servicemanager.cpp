#include "framework/registry/servicemanager.h"

#include <map>

#include "framework/acceptor.h"
#include "framework/clients.h"
#include "framework/log.h"
#include "framework/message.h"
#include "framework/registry/service_name.h"

namespace rc::framework {
namespace {

constexpr std::string_view kTag = "servicemanager";

/// A connection makes one request. After some it stays open, in a role, and says nothing more.
struct Session {
  enum class Role { None, Provider, Waiter, Watcher };
  Role role = Role::None;
  std::string name;

  bool is(Role wanted, const std::string& service) const {
    return role == wanted && name == service;
  }
};

using Role = Session::Role;
using Client = Clients<Session>::Client;

class ServiceManager {
 public:
  ServiceManager(Runtime& runtime, EventLoop& loop)
      : runtime_(runtime), clients_(loop, [this](Client& client) { read(client); }) {}

  void admit(UniqueFd socket, const Credentials& peer) { clients_.admit(std::move(socket), peer); }

 private:
  void read(Client& client) {
    if (client.state.role == Role::Provider) return withdraw(client);
    if (client.state.role != Role::None) return clients_.drop(client);

    const auto request = receiveMessage(client.socket.get());
    const auto done = request ? perform(client, request->words) : Failure(request.error());
    if (!done) (void)sendAnswer(client.socket.get(), Failure(done.error()));
    if (client.state.role == Role::None) clients_.drop(client);
  }

  Expected<void> perform(Client& client, const Words& request) {
    if (request == Words{"list"}) return sendAnswer(client.socket.get(), names());
    if (request.size() == 2) {
      const std::string& name = request[1];
      RC_TRY(checkServiceName(name));
      if (request[0] == "add") return add(client, name);
      if (request[0] == "get") return get(client, name);
      if (request[0] == "wait") return wait(client, name);
      if (request[0] == "watch") return watch(client, name);
    }
    return fail("expected 'list', or one of add, get, wait and watch with a name");
  }

  Words names() const {
    Words all;
    for (const auto& entry : providers_) all.push_back(entry.first);
    return all;
  }

  Expected<void> add(Client& client, const std::string& name) {
    if (property::isApplication(client.peer.uid))
      return fail("uid ", client.peer.uid, " is an app's, and may not add");
    if (const auto old = providers_.find(name); old != providers_.end()) {
      const uid_t owner = old->second->peer.uid;
      if (client.peer.uid != owner && client.peer.uid != kRootUid) {
        return fail(quote(name), " belongs to uid ", owner);
      }
      withdraw(*old->second);
    }
    RC_TRY(sendAnswer(client.socket.get(), Words()));
    client.state = {Role::Provider, name};
    providers_.emplace(name, &client);
    clients_.dropIf([&](Client& other) {
      if (!other.state.is(Role::Waiter, name)) return false;
      const auto introduced = introduce(other, client);
      if (!introduced) (void)sendAnswer(other.socket.get(), Failure(introduced.error()));
      return true;
    });
    return {};
  }

  Expected<void> get(Client& client, const std::string& name) {
    if (providers_.contains(name)) return introduce(client, *providers_.at(name));
    startLazily(name);
    return notFound(name);
  }

  Expected<void> wait(Client& client, const std::string& name) {
    if (providers_.contains(name)) return introduce(client, *providers_.at(name));
    client.state = {Role::Waiter, name};
    startLazily(name);
    return {};
  }

  Expected<void> watch(Client& client, const std::string& name) {
    if (!providers_.contains(name)) return notFound(name);
    RC_TRY(sendAnswer(client.socket.get(), Words()));
    client.state = {Role::Watcher, name};
    return {};
  }

  /// Gives each an end of a new connection. The kernel would name us as the peer of both, so the
  /// provider is told who its caller is.
  static Expected<void> introduce(const Client& caller, const Client& provider) {
    const auto ends = makeChannel();
    if (!ends) return Failure(ends.error());
    const auto sent = sendMessage(provider.socket.get(), describe(caller.peer), ends->second.get());
    if (!sent) {
      return failFrom(sent.error(), quote(provider.state.name), " takes no connections");
    }
    return sendAnswer(caller.socket.get(), Words(), ends->first.get());
  }

  void withdraw(Client& provider) {
    const std::string name = provider.state.name;
    providers_.erase(name);
    clients_.drop(provider);
    clients_.dropIf([&](Client& other) {
      if (!other.state.is(Role::Watcher, name)) return false;
      (void)sendMessage(other.socket.get(), {"died"});
      return true;
    });
  }

  /// Init refuses if no service declares the interface. Some other process may yet add it.
  void startLazily(const std::string& name) {
    const auto started = runtime_.setProperty("ctl.interface_start", "aidl/" + name);
    if (!started) log(kTag, "init did not start ", quote(name), ": ", started.error().message);
  }

  static Failure notFound(const std::string& name) {
    return fail("no service is registered as ", quote(name));
  }

  Runtime& runtime_;
  Clients<Session> clients_;
  std::map<std::string, Client*> providers_;
};

}  // namespace

Expected<void> runServiceManager(Runtime& runtime) {
  auto listener = listenAt(runtime.layout().registry());
  if (!listener) return Failure(listener.error());
  const auto loop = EventLoop::create();
  if (!loop) return Failure(loop.error());
  ServiceManager manager(runtime, **loop);
  Acceptor acceptor(**loop, std::move(*listener),
                    std::bind_front(&ServiceManager::admit, &manager));
  RC_TRY(acceptor.start());

  if (const auto set = runtime.setProperty("servicemanager.ready", "true"); !set) {
    log(kTag, set.error().message);
  }
  while (true) (*loop)->poll();
}

}  // namespace rc::framework

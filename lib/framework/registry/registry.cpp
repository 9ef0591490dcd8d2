#include "framework/registry/registry.h"

#include "framework/message.h"

namespace rc::framework {

Expected<Words> ServiceConnection::call(const Words& request) {
  auto answer = roundTrip(socket_.get(), request);
  if (!answer) return Failure(answer.error());
  return std::move(answer->words);
}

void ServiceConnection::waitUntilClosed() {
  while (receiveMessage(socket_.get())) continue;
}

Expected<void> DeathNotice::wait() {
  const auto notice = receiveMessage(socket_.get());
  if (!notice) return failFrom(notice.error(), "servicemanager has gone");
  return {};
}

struct Registry::Exchange {
  UniqueFd socket;
  Message answer;
};

Expected<Registry::Exchange> Registry::ask(const Words& request) const {
  auto socket = connectTo(address_, patience_);
  if (!socket) return failFrom(socket.error(), "servicemanager is not there");

  // Anyone can bind an abstract name while it is free.
  const auto peer = peerOf(socket->get());
  if (!peer) return Failure(peer.error());
  if (!isRootOrSystem(*peer) && peer->uid != ::geteuid()) {
    return fail("the socket of servicemanager is held by uid ", peer->uid);
  }

  auto answer = roundTrip(socket->get(), request);
  if (!answer) return Failure(answer.error());
  return Exchange{std::move(*socket), std::move(*answer)};
}

Expected<ServiceConnection> Registry::connect(const Words& request) const {
  auto exchange = ask(request);
  if (!exchange) return Failure(exchange.error());
  if (!exchange->answer.fd) return fail("no connection came with servicemanager's answer");
  return ServiceConnection(std::move(exchange->answer.fd));
}

Expected<Words> Registry::list() const {
  auto exchange = ask({"list"});
  if (!exchange) return Failure(exchange.error());
  return std::move(exchange->answer.words);
}

Expected<ServiceConnection> Registry::get(const std::string& name) const {
  return connect({"get", name});
}

Expected<ServiceConnection> Registry::wait(const std::string& name) const {
  return connect({"wait", name});
}

Expected<DeathNotice> Registry::watch(const std::string& name) const {
  auto exchange = ask({"watch", name});
  if (!exchange) return Failure(exchange.error());
  return DeathNotice(std::move(exchange->socket));
}

Expected<UniqueFd> Registry::add(const std::string& name) const {
  auto exchange = ask({"add", name});
  if (!exchange) return Failure(exchange.error());
  return std::move(exchange->socket);
}

}  // namespace rc::framework

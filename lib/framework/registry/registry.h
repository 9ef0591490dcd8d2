#pragma once

#include <string>

#include "framework/sockets.h"
#include "framework/words.h"

namespace rc::framework {

/// A connection to a service.
class ServiceConnection {
 public:
  explicit ServiceConnection(UniqueFd socket) : socket_(std::move(socket)) {}

  /// Waits for the lines of the answer.
  Expected<Words> call(const Words& request);

  /// Returns once the service has closed the connection, as it does by dying.
  void waitUntilClosed();

 private:
  UniqueFd socket_;
};

class DeathNotice {
 public:
  explicit DeathNotice(UniqueFd socket) : socket_(std::move(socket)) {}

  /// Returns when the service has died or been replaced. Fails if servicemanager died first.
  Expected<void> wait();

 private:
  UniqueFd socket_;
};

/// The client's side of servicemanager.
class Registry {
 public:
  /// Each request waits as long as `patience` for servicemanager to be there.
  explicit Registry(Address address, Duration patience = {})
      : address_(std::move(address)), patience_(patience) {}

  Expected<Words> list() const;

  /// Both ask init to start a service that is not there. Only `wait` stays for it.
  Expected<ServiceConnection> get(const std::string& name) const;
  Expected<ServiceConnection> wait(const std::string& name) const;

  Expected<DeathNotice> watch(const std::string& name) const;

  /// The service is registered until this socket is closed, and its callers arrive on it.
  Expected<UniqueFd> add(const std::string& name) const;

 private:
  struct Exchange;
  Expected<Exchange> ask(const Words& request) const;
  Expected<ServiceConnection> connect(const Words& request) const;

  Address address_;
  Duration patience_;
};

}  // namespace rc::framework

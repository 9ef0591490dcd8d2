#pragma once

#include <functional>
#include <memory>
#include <string>

#include "framework/clients.h"
#include "framework/registry/registry.h"

namespace rc::framework {

/// Keeps a service registered, and answers the calls that come for it.
class Publication {
 public:
  /// A request has at least one word.
  using Handler = std::function<Expected<Words>(const Credentials& caller, const Words& request)>;

  static Expected<std::unique_ptr<Publication>> create(EventLoop& loop, const Registry& registry,
                                                       const std::string& name, Handler handler);

  /// False once servicemanager has died or given the name to another. Old callers are still served.
  bool registered() const { return static_cast<bool>(registration_); }

 private:
  Publication(EventLoop& loop, std::string name, UniqueFd registration, Handler handler);
  void admit();
  void answer(Clients<>::Client& caller);

  std::string name_;
  Handler handler_;
  UniqueFd registration_;
  EventLoop::Subscription watch_;
  Clients<> callers_;
};

}  // namespace rc::framework

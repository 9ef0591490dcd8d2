#include "framework/registry/publication.h"

#include "framework/log.h"
#include "framework/message.h"

namespace rc::framework {

Publication::Publication(EventLoop& loop, std::string name, UniqueFd registration, Handler handler)
    : name_(std::move(name)),
      handler_(std::move(handler)),
      registration_(std::move(registration)),
      callers_(loop, [this](Clients<>::Client& caller) { answer(caller); }) {}

Expected<std::unique_ptr<Publication>> Publication::create(EventLoop& loop,
                                                           const Registry& registry,
                                                           const std::string& name,
                                                           Handler handler) {
  auto registration = registry.add(name);
  if (!registration) return failFrom(registration.error(), "cannot publish ", quote(name));
  std::unique_ptr<Publication> self(
      new Publication(loop, name, std::move(*registration), std::move(handler)));
  auto watch = loop.watch(self->registration_.get(), [that = self.get()] { that->admit(); });
  if (!watch) return Failure(watch.error());
  self->watch_ = std::move(*watch);
  return self;
}

void Publication::admit() {
  auto message = receiveMessage(registration_.get());
  if (!message) {
    log(name_, "no longer registered in servicemanager");
    watch_.cancel();
    registration_.reset();
    return;
  }
  const auto caller = parseCredentials(message->words);
  if (caller && message->fd) callers_.admit(std::move(message->fd), *caller);
}

void Publication::answer(Clients<>::Client& caller) {
  const auto request = receiveMessage(caller.socket.get());
  if (!request || !sendAnswer(caller.socket.get(), handler_(caller.peer, request->words))) {
    callers_.drop(caller);
  }
}

}  // namespace rc::framework

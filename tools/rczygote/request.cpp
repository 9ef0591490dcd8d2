#include "framework/zygote/request.h"
#include "framework/zygote/client.h"
#include "programs.h"

namespace rc::framework {
namespace {

Expected<Words> send(const Address& address, const Words& request) {
  auto zygote = ZygoteClient::connect(address);
  if (!zygote) return Failure(zygote.error());
  const auto query = queryOf(request);
  if (query == Query::Preload) {
    const auto now = zygote->preload();
    if (!now) return Failure(now.error());
    return Words{*now ? "preloaded" : "preloaded already"};
  }
  if (query) {
    const auto text = zygote->query(request[0]);
    if (!text) return Failure(text.error());
    return Words{*text};
  }
  const auto pid = zygote->spawn(request);
  if (!pid) return Failure(pid.error());
  return Words{cat(*pid)};
}

}  // namespace

int requestMain(const Invocation& call) {
  if (call.arguments.size() < 2) return call.badUsage("expected a socket's name and a request");
  return call.finish(
      send(call.runtime.layout().zygote(call.arguments[0]), afterFirst(call.arguments)));
}

}  // namespace rc::framework

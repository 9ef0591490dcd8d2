#include <algorithm>

#include "framework/registry/registry.h"
#include "framework/registry/servicemanager.h"
#include "framework/server/system_server.h"
#include "programs.h"

namespace rc::framework {
namespace {

Expected<Words> check(const Registry& registry, const std::string& name) {
  auto names = registry.list();
  if (!names) return names;
  if (std::ranges::count(*names, name) == 0) return fail(quote(name), " is not registered");
  return Words{name + " is registered"};
}

Expected<Words> waitFor(const Registry& registry, const std::string& name) {
  RC_TRY(registry.wait(name));
  return Words();
}

Expected<Words> watch(const Registry& registry, const std::string& name) {
  auto notice = registry.watch(name);
  if (!notice) return Failure(notice.error());
  RC_TRY(notice->wait());
  return Words{name + " has died"};
}

Expected<Words> callService(const Registry& registry, const std::string& name,
                            const Words& request) {
  auto service = registry.get(name);
  if (!service) return Failure(service.error());
  return service->call(request);
}

}  // namespace

int serviceMain(const Invocation& call) {
  const Registry registry(call.runtime.layout().registry());
  const Words& words = call.arguments;
  if (words == Words{"list"}) return call.finish(registry.list());
  if (words.size() == 2) {
    if (words[0] == "check") return call.finish(check(registry, words[1]));
    if (words[0] == "watch") return call.finish(watch(registry, words[1]));
    if (words[0] == "wait") {
      const Registry patient(call.runtime.layout().registry(), Duration::max());
      return call.finish(waitFor(patient, words[1]));
    }
  }
  if (words.size() >= 3 && words[0] == "call") {
    return call.finish(callService(registry, words[1], afterFirst(words, 2)));
  }
  if (words.size() == 3 && words[0] == "host") {
    return call.failure(hostService(call.runtime, words[1], words[2]).error());
  }
  return call.badUsage(
      "expected list, check NAME, wait NAME, watch NAME, call NAME WORD... or host NAME LIBRARY");
}

int serviceManagerMain(const Invocation& call) {
  if (!call.arguments.empty()) return call.badUsage("it takes no arguments");
  return call.failure(runServiceManager(call.runtime).error());
}

}  // namespace rc::framework

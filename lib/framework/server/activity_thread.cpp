#include "framework/server/activity_thread.h"

#include <csignal>
#include <thread>

#include "framework/log.h"
#include "framework/registry/registry.h"

namespace rc::framework {
namespace {

Expected<void> attach(const Runtime& runtime) {
  auto activity = Registry(runtime.layout().registry()).get("activity");
  if (!activity) return Failure(activity.error());
  RC_TRY(activity->call({"attach"}));

  // Init's kill of zygote's group misses the children of a secondary zygote. The thread is born
  // with every signal blocked, so that it takes none that the app means to handle.
  sigset_t all;
  sigset_t before;
  ::sigfillset(&all);
  ::pthread_sigmask(SIG_SETMASK, &all, &before);
  std::thread([connection = std::move(*activity)]() mutable {
    connection.waitUntilClosed();
    ::kill(::getpid(), SIGKILL);
  }).detach();
  ::pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return {};
}

}  // namespace

Expected<Main> loadEntry(Runtime& runtime, const std::string& entry, const std::string& name,
                         const Words& arguments) {
  if (entry != kActivityThread) return loadApp(runtime, entry, name, arguments);
  if (arguments.empty()) return fail(kActivityThread, " needs the entry point of an app");

  // The app is loaded after zygote has answered, so that a slow one cannot hold up system_server.
  return Main([&runtime, name, arguments]() -> int {
    const auto main = loadApp(runtime, arguments[0], name, afterFirst(arguments));
    const auto attached = main ? attach(runtime) : Failure(main.error());
    if (attached) std::exit((*main)());
    log(name, attached.error().message);
    return 1;
  });
}

}  // namespace rc::framework

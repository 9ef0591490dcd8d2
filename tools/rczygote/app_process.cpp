#include <sys/utsname.h>

#include <cstdlib>

#include "framework/server/activity_thread.h"
#include "framework/server/system_server.h"
#include "framework/zygote/zygote.h"
#include "programs.h"

namespace rc::framework {
namespace {

struct Options {
  bool zygote = false;
  bool startSystemServer = false;
  bool lazyPreload = false;
  std::string niceName;
  std::string socketName = "zygote";
  Words app;  ///< The entry point and its arguments.
};

Expected<Options> parseOptions(const Words& words) {
  // First come the Java runtime's options and a folder, which Android does not use either.
  size_t next = 0;
  while (next < words.size() && words[next].starts_with('-')) {
    if (words[next++] == "--") break;
  }
  Options options;
  for (++next; next < words.size() && words[next].starts_with("--"); ++next) {
    std::string_view word = words[next];
    if (word == "--zygote") {
      options.zygote = true;
    } else if (word == "--start-system-server") {
      options.startSystemServer = true;
    } else if (word == "--enable-lazy-preload") {
      options.lazyPreload = true;
    } else if (consumePrefix(word, "--nice-name=")) {
      options.niceName = word;
    } else if (consumePrefix(word, "--socket-name=")) {
      options.socketName = word;
    } else if (word != "--application") {
      return fail("unknown option ", quote(word));
    }
  }
  options.app = afterFirst(words, next);
  if (options.zygote != options.app.empty()) {
    return fail("after the folder, expected either --zygote or an entry point");
  }
  return options;
}

/// Older releases have fewer of these properties, and a bare test image may have none.
std::string abiListOf(const Runtime& runtime, bool is64) {
  for (const char* name : {is64 ? "ro.product.cpu.abilist64" : "ro.product.cpu.abilist32",
                           "ro.product.cpu.abilist", "ro.product.cpu.abi"}) {
    if (std::string list = runtime.property(name); !list.empty()) return list;
  }
  utsname system{};
  ::uname(&system);
  return system.machine;
}

int runApp(const Invocation& call, const Options& options) {
  const std::string& entry = options.app.front();
  if (!options.niceName.empty()) call.runtime.title().set(options.niceName);
  const auto main =
      loadApp(call.runtime, entry, options.niceName.empty() ? entry : options.niceName,
              afterFirst(options.app));
  if (!main) return call.failure(main.error());
  std::exit((*main)());
}

}  // namespace

int appProcessMain(const Invocation& call) {
  const auto options = parseOptions(call.arguments);
  if (!options) return call.badUsage(options.error().message);
  if (!options->zygote) return runApp(call, *options);

  Runtime& runtime = call.runtime;
  const bool is64 = call.name == "app_process64";
  ZygoteOptions zygote{.name = is64 ? "zygote64" : "zygote",
                       .spareName = is64 ? "usap64" : "usap32",
                       .socketName = options->socketName,
                       .abiList = abiListOf(runtime, is64),
                       .lazyPreload = options->lazyPreload,
                       .loadEntry = std::bind_front(loadEntry, std::ref(runtime))};
  if (!options->niceName.empty()) zygote.name = options->niceName;
  if (options->startSystemServer) {
    zygote.systemServer = [&runtime]() -> int { runSystemServer(runtime); };
  }
  return call.failure(runZygote(runtime, zygote).error());
}

}  // namespace rc::framework

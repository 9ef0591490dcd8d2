#include <cstdlib>

#include "framework/log.h"
#include "programs.h"

namespace rc::framework {
namespace {

constexpr std::string_view kHelp = R"(usage: rczygote [--api N] PROGRAM [ARGUMENT]...

A native stand-in for Android's zygote, system_server and servicemanager. It runs no Java and speaks
no Binder. Called through a link with a program's name, it is that program.

  app_process[32|64] [-OPTION]... FOLDER --zygote [--start-system-server] [--socket-name=NAME]
                     [--enable-lazy-preload]
  app_process[32|64] [-OPTION]... FOLDER [--nice-name=NAME] LIBRARY[:SYMBOL] [ARGUMENT]...
  servicemanager
  service list                 print the registered services
  service check NAME           fail unless it is registered
  service wait NAME            wait for it, having init start it if it is lazy
  service watch NAME           wait for it to die
  service call NAME WORD...    print its answer
  service host NAME LIBRARY    run a plug-in service in this process
  request SOCKET ARGUMENT...   send a request to the zygote on /dev/socket/SOCKET

  --api N     accepted for 8 to 36; every level gets the same framework
  --help      print this
  --version   print the version

RCZYGOTE_ROOT, if set, is put before the path of each file and socket that these look for.
)";

using Program = int (*)(const Invocation&);

Program programNamed(std::string_view name) {
  if (name == "app_process" || name == "app_process32" || name == "app_process64") {
    return appProcessMain;
  }
  if (name == "servicemanager") return serviceManagerMain;
  if (name == "service") return serviceMain;
  return name == "request" ? requestMain : nullptr;
}

int print(const Invocation& call, std::string_view text) {
  const auto written = writeAll(STDOUT_FILENO, text);
  return written ? 0 : call.failure(written.error());
}

int dispatch(Invocation call) {
  const std::string first = call.arguments.empty() ? "" : call.arguments.front();
  if (first == "--help") return print(call, kHelp);
  if (first == "--version") return print(call, "rczygote " RC_VERSION "\n");
  if (const Program program = programNamed(call.name)) return program(call);

  if (first == "--api") {
    if (call.arguments.size() < 2 || !parseInt(call.arguments[1], 8, 36)) {
      return call.badUsage("--api takes a level from 8 to 36");
    }
    return dispatch({call.runtime, call.name, afterFirst(call.arguments, 2)});
  }
  if (call.arguments.empty()) return call.badUsage("which program should it be?");
  if (!programNamed(first)) return call.badUsage(cat("there is no program ", quote(first)));
  return dispatch({call.runtime, first, afterFirst(call.arguments)});
}

}  // namespace

int Invocation::failure(const Error& error) const {
  log(name, error.message);
  return 1;
}

int Invocation::badUsage(std::string_view message) const {
  log(name, message, " (see --help)");
  return 2;
}

int Invocation::finish(const Expected<Words>& lines) const {
  if (!lines) return failure(lines.error());
  std::string text;
  for (const std::string& line : *lines) text += printable(line) + '\n';
  return print(*this, text);
}

}  // namespace rc::framework

int main(int argc, char** argv) {
  using namespace rc::framework;
  const Words words(argv, argv + argc);
  const char* root = std::getenv("RCZYGOTE_ROOT");
  Runtime runtime(Layout{root ? root : ""}, ProcessTitle(argc, argv));
  const std::string name(words.empty() ? "rczygote" : rc::split(words[0], '/').back());
  return dispatch({runtime, name, afterFirst(words)});
}

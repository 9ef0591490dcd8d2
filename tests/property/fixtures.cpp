#include "fixtures.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/wait.h>

#include "support/files.h"

namespace rc::test {

using namespace property;

std::string testData(const std::string& name) {
  return must(readFile(sourcePath("testdata/property/" + name)));
}

Contexts sampleContexts() {
  Strings problems;
  const std::vector<ContextsFile> files{{"sample", testData("property_contexts")}};
  Contexts contexts = Contexts::build(files, true, problems);
  REQUIRE(problems == Strings{});
  return contexts;
}

std::string onSmallDisk(const std::string& folder, const std::function<std::string()>& body) {
  constexpr int kNoNamespaces = 77;
  const Finished child =
      Process([&] {
        const std::string user = cat("0 ", ::geteuid(), " 1");
        const std::string group = cat("0 ", ::getegid(), " 1");
        if (::unshare(CLONE_NEWUSER | CLONE_NEWNS) != 0 ||
            !writeExisting("/proc/self/setgroups", "deny") ||
            !writeExisting("/proc/self/uid_map", user) ||
            !writeExisting("/proc/self/gid_map", group) ||
            ::mount("tmpfs", folder.c_str(), "tmpfs", 0, "size=256k,mode=0700") != 0) {
          return kNoNamespaces;
        }
        return writeAll(STDOUT_FILENO, body()) ? 0 : 1;
      }).wait();
  if (child.status == kNoNamespaces) skip("user and mount namespaces are not allowed");
  REQUIRE_MESSAGE(child.status == 0, cat(child.out, child.err));
  return child.out;
}

void fillDisk(const std::string& path) {
  const UniqueFd file = must(openFile(path, O_WRONLY | O_CREAT, 0600));
  REQUIRE_FALSE(writeAll(file.get(), std::string(1 << 20, 'x')).has_value());
}

Service::Service(Generation generation)
    : areas(
          must(SharedAreas::create(contexts, root.folder("dev") + "/__properties__", generation))),
      client(root.path("dev/__properties__"), root.folder("dev/socket") + "/property_service") {
  const auto handle = [this](const Request& request, const Reply& reply) {
    const auto& [name, value] = request.setting;
    if (const auto typed = contexts.checkType(name, value); !typed) {
      return reply(typed.error().status);
    }
    if (isControl(name) && value == "missing") return reply(Status::ControlMessage);
    if (!isControl(name) && !areas.set(name, value)) return reply(Status::SetFailed);
    accepted.push_back(request.setting);
    reply(Status::Success);
  };
  server = must(Server::create(*loop, handle, root.path("dev/socket"), {}, generation));
}

Finished Service::serve(const std::function<int()>& body) {
  Process child(body);
  eventually([&] {
    loop->poll(EventLoop::now());
    siginfo_t ended{};
    ::waitid(P_PID, child.pid(), &ended, WEXITED | WNOHANG | WNOWAIT);
    return ended.si_pid != 0;
  });
  return child.wait();
}

}  // namespace rc::test

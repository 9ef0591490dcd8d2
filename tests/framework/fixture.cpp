#include "framework/fixture.h"

#include <grp.h>

#include "support/files.h"

namespace rc::test {

std::string BareRoot::plugin(const std::string& name) const {
  const std::string file = cat("lib", name, ".so");
  return has(file) ? path(file) : write(file, must(readFile(buildPath("plugins/" + file))));
}

Strings BareRoot::command(const Strings& words) const {
  Strings all{"env", "RCZYGOTE_ROOT=" + path(), tool("rczygote")};
  all.insert(all.end(), words.begin(), words.end());
  return all;
}

void needRoot() {
  const auto becomeApp = [] { return ::setuid(19999) == 0 ? 0 : 1; };
  if (::geteuid() != 0 || Process(becomeApp).wait().status != 0) {
    skip("it takes root to change to Android's ids");
  }
}

std::string asUser(uid_t uid, const std::function<std::string()>& body) {
  const Finished child =
      Process([&] {
        if (::setgroups(0, nullptr) != 0 || ::setgid(uid) != 0 || ::setuid(uid) != 0) return 1;
        return writeAll(STDOUT_FILENO, body()) ? 0 : 1;
      }).wait();
  REQUIRE_MESSAGE(child.status == 0, cat(child.out, child.err));
  return child.out;
}

std::string statusField(pid_t pid, const std::string& key) {
  const std::string status = must(readFile(cat("/proc/", pid, "/status")));
  for (std::string_view line : split(status, '\n')) {
    if (consumePrefix(line, key + ":")) return join(fields(line), " ");
  }
  return "no such field";
}

void awaitText(const std::function<std::string()>& text, const std::string& piece) {
  const bool came = eventually([&] { return contains(text(), piece); });
  REQUIRE_MESSAGE(came, cat("no '", piece, "' in:\n", text()));
}

}  // namespace rc::test

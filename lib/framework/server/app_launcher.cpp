#include "framework/server/app_launcher.h"

#include <algorithm>

#include "framework/server/activity_thread.h"

namespace rc::framework {
namespace {

bool supports(ZygoteClient& zygote, std::string_view abi) {
  const auto list = zygote.query("--query-abi-list");
  return list && std::ranges::count(split(*list, ','), abi) != 0;
}

}  // namespace

Expected<pid_t> AppLauncher::launch(const Package& package) {
  auto zygote = zygoteFor(package.abi);
  if (!zygote) return Failure(zygote.error());
  Words request{"--runtime-args", cat("--setuid=", *package.uid), cat("--setgid=", *package.uid),
                "--nice-name=" + package.name};
  if (!package.groups.empty()) request.push_back("--setgroups=" + join(package.groups, ","));
  request.emplace_back(kActivityThread);
  request.push_back(package.entry);
  return zygote->spawn(request);
}

Expected<ZygoteClient> AppLauncher::zygoteFor(const std::string& abi) {
  auto primary = ZygoteClient::connect(layout_.zygote("zygote"));
  if (!primary || abi.empty() || supports(*primary, abi)) return primary;
  auto secondary = ZygoteClient::connect(layout_.zygote("zygote_secondary"),
                                         std::exchange(secondaryPatience_, {}));
  if (secondary && supports(*secondary, abi)) return secondary;
  return fail("no running zygote has the ABI ", quote(abi));
}

}  // namespace rc::framework

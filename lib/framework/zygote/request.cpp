#include "framework/zygote/request.h"

#include <algorithm>
#include <array>

namespace rc::framework {
namespace {

/// What Android's own clients send for the Java runtime, SELinux and storage, by how it begins.
constexpr auto kIgnoredOptions = std::to_array<std::string_view>({
    "--allowlisted-data-info-map=",
    "--app-data-dir=",
    "--bind-mount-",
    "--disabled-compat-changes=",
    "--enable-",
    "--enabled-compat-changes=",
    "--instruction-set=",
    "--is-top-app",
    "--mount-external-",
    "--package-name=",
    "--pkg-data-info-map=",
    "--runtime-flags=",
    "--seinfo=",
    "--target-sdk-version=",
    "--whitelisted-data-info-map=",
});

Expected<Capabilities> parseCapabilities(std::string_view text) {
  const auto masks = split(text, ',');
  const auto permitted = parseUnsigned(masks.front());
  const auto effective = parseUnsigned(masks.back());
  if (masks.size() > 2 || !permitted || !effective) {
    return fail("expected the mask PERMITTED, or PERMITTED,EFFECTIVE");
  }
  if ((*effective & ~*permitted) != 0) return fail("an effective capability is not permitted");
  return Capabilities{*permitted, *effective};
}

Expected<ResourceLimit> parseLimit(std::string_view text) {
  const auto numbers = split(text, ',');
  if (numbers.size() != 3) return fail("expected RESOURCE,SOFT,HARD");
  const auto resource = parseInt(numbers[0], 0, RLIM_NLIMITS - 1);
  if (!resource) return fail("the resource is a number from 0 to ", int{RLIM_NLIMITS} - 1);
  const auto soft = parseInt(numbers[1], -1, INT64_MAX);
  const auto hard = parseInt(numbers[2], -1, INT64_MAX);
  if (!soft || !hard) return fail("a limit is a number, or -1 for none");
  const rlimit limit{static_cast<rlim_t>(*soft), static_cast<rlim_t>(*hard)};
  if (limit.rlim_cur > limit.rlim_max) return fail("the soft limit is above the hard one");
  return ResourceLimit{static_cast<int>(*resource), limit};
}

/// A second value is refused, so that text smuggled into a request cannot override the first.
template <typename T>
Expected<void> setOnce(std::optional<T>& field, Expected<T> value) {
  if (field) return fail("it was given already");
  if (!value) return Failure(value.error());
  field = std::move(*value);
  return {};
}

Expected<void> applyOption(std::string_view option, SpawnRequest& request) {
  if (consumePrefix(option, "--setuid=")) return setOnce(request.uid, parseId(option));
  if (consumePrefix(option, "--setgid=")) return setOnce(request.gid, parseId(option));
  if (consumePrefix(option, "--setgroups=")) return setOnce(request.groups, parseIds(option));
  if (consumePrefix(option, "--capabilities=")) {
    return setOnce(request.capabilities, parseCapabilities(option));
  }
  if (consumePrefix(option, "--nice-name=")) {
    if (option.empty()) return fail("the name is empty");
    return setOnce<std::string>(request.niceName, std::string(option));
  }
  if (consumePrefix(option, "--rlimit=")) {
    const auto limit = parseLimit(option);
    if (!limit) return Failure(limit.error());
    request.limits.push_back(*limit);
    return {};
  }
  const auto begins = [option](std::string_view start) { return option.starts_with(start); };
  if (std::ranges::any_of(kIgnoredOptions, begins)) return {};
  return fail("this zygote has no such option");
}

}  // namespace

std::optional<Query> queryOf(const Words& arguments) {
  if (arguments.size() != 1) return std::nullopt;
  if (arguments[0] == "--query-abi-list") return Query::AbiList;
  if (arguments[0] == "--get-pid") return Query::Pid;
  if (arguments[0] == "--boot-completed") return Query::BootCompleted;
  if (arguments[0] == "--preload-default") return Query::Preload;
  return std::nullopt;
}

Expected<SpawnRequest> parseSpawnRequest(const Words& arguments) {
  SpawnRequest request;
  bool sawRuntimeArgs = false;
  size_t next = 0;
  while (next < arguments.size() && arguments[next].starts_with("--")) {
    const std::string& option = arguments[next++];
    if (option == "--") break;
    if (queryOf({option})) return fail(option, " goes with no other argument");
    if (option == "--runtime-args" || option == "--runtime-init") {
      sawRuntimeArgs = true;
    } else if (const auto applied = applyOption(option, request); !applied) {
      return failFrom(applied.error(), quote(option));
    }
  }
  if (!sawRuntimeArgs) return fail("a request to start a process needs --runtime-args");
  if (next == arguments.size()) return fail("the request names no entry point");
  request.entry = arguments[next];
  request.arguments = afterFirst(arguments, next + 1);
  return request;
}

Expected<Identity> authorise(const SpawnRequest& request, const Credentials& peer,
                             bool factoryTest) {
  const Capabilities capabilities = request.capabilities.value_or(Capabilities{});
  if (capabilities.permitted != 0 && peer.uid != kRootUid) {
    return fail("only root may ask for capabilities");
  }
  if (!isRootOrSystem(peer) &&
      (request.uid || request.gid || request.groups || !request.limits.empty())) {
    return fail("only root and system may choose ids or limits");
  }
  const uid_t uid = request.uid.value_or(peer.uid);
  if (peer.uid == kSystemUid && uid < kSystemUid && !factoryTest) {
    return fail("system may not start a process with a uid below ", kSystemUid);
  }
  return Identity{uid, request.gid.value_or(peer.gid),
                  request.groups.value_or(std::vector<gid_t>()), capabilities, request.limits};
}

}  // namespace rc::framework

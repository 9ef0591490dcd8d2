#include "linux/sandbox_ids.h"

#include <llvm/Support/Program.h>
#include <unistd.h>

#include <algorithm>

#include "support/files.h"

namespace rc::os {
namespace {

using Map = SandboxIds::Map;

/// Far above what useradd, systemd and container engines hand out.
constexpr uint64_t kUnusedBase = 2'000'000'000;
/// Enough for a hundred Android users.
constexpr uint64_t kWanted = 10'000'000;
/// Android's own users end here.
constexpr uint64_t kFewestUseful = 10'000;

/// Inside a container, root has only the container's ids to give.
Expected<Map> rangeForRoot(const std::string& ownMap) {
  const auto text = readFile(ownMap);
  if (!text) return failFrom(text.error(), "this kernel has no user namespaces");
  for (const std::string_view line : split(*text, '\n')) {
    const auto columns = fields(line);
    if (columns.size() != 3) continue;
    const uint64_t first = parseUnsigned(columns[0]).value_or(0);
    const uint64_t end = first + parseUnsigned(columns[2]).value_or(0);
    const uint64_t start = first <= kUnusedBase && end >= kUnusedBase + kWanted
                               ? kUnusedBase
                               : std::max<uint64_t>(first, 1);
    if (end > start)
      return Map{
          {0, static_cast<uint32_t>(start), static_cast<uint32_t>(std::min(end - start, kWanted))}};
  }
  return fail("root is the only id here, and the sandbox never runs as root");
}

/// Read from the file, since a static program cannot use the name service.
std::string ownName() {
  const std::string passwd = readFile("/etc/passwd").value_or("");
  for (const std::string_view line : split(passwd, '\n')) {
    const auto columns = split(line, ':');
    if (columns.size() > 2 && columns[2] == cat(::geteuid())) return std::string(columns[0]);
  }
  const char* name = std::getenv("USER");
  return name ? name : "";
}

Map withSubordinates(uint32_t own, const std::string& file) {
  const std::string text = readFile(file).value_or("");
  const std::string name = ownName();
  for (const std::string_view line : split(text, '\n')) {
    const auto columns = split(line, ':');
    if (columns.size() != 3 || (columns[0] != name && columns[0] != cat(::geteuid()))) continue;
    const auto first = parseInt(columns[1], 1, UINT32_MAX);
    const auto count = parseInt(columns[2], kFewestUseful, UINT32_MAX);
    if (first && count)
      return {{0, own, 1}, {1, static_cast<uint32_t>(*first), static_cast<uint32_t>(*count)}};
  }
  return {{0, own, 1}};
}

Expected<void> writeMap(pid_t process, std::string_view file, const Map& map, bool identity) {
  std::string text;
  for (const auto& extent : map)
    text +=
        cat(extent.inside, ' ', identity ? extent.inside : extent.outside, ' ', extent.count, '\n');
  return writeExisting(cat("/proc/", process, '/', file), text);
}

Expected<void> runHelper(const std::string& name, pid_t process, const Map& map) {
  std::vector<std::string> words = {name, cat(process)};
  for (const auto& extent : map)
    words.insert(words.end(), {cat(extent.inside), cat(extent.outside), cat(extent.count)});
  const auto path = llvm::sys::findProgramByName(name);
  if (path && llvm::sys::ExecuteAndWait(
                  *path, std::vector<llvm::StringRef>(words.begin(), words.end())) == 0)
    return {};
  return fail(name, " could not map your subordinate ids");
}

}  // namespace

Expected<SandboxIds> SandboxIds::choose() {
  if (::geteuid() == 0) {
    const auto users = rangeForRoot("/proc/self/uid_map");
    const auto groups = rangeForRoot("/proc/self/gid_map");
    if (!users || !groups) return Failure(users ? groups.error() : users.error());
    return SandboxIds(*users, *groups, false);
  }
  if (::getegid() == 0)
    return fail("your group is root, and the sandbox never runs with root's group");

  Map users = withSubordinates(::geteuid(), "/etc/subuid");
  Map groups = withSubordinates(::getegid(), "/etc/subgid");
  const bool many = users.size() > 1 && groups.size() > 1 &&
                    llvm::sys::findProgramByName("newuidmap") &&
                    llvm::sys::findProgramByName("newgidmap");
  if (!many) return SandboxIds({users.front()}, {groups.front()}, false);
  return SandboxIds(std::move(users), std::move(groups), true);
}

Expected<void> SandboxIds::apply(pid_t process) const {
  if (needsHelpers_) {
    RC_TRY(runHelper("newuidmap", process, users_));
    return runHelper("newgidmap", process, groups_);
  }
  // The kernel lets users map their own group only if they give up setgroups.
  if (::geteuid() != 0) RC_TRY(writeExisting(cat("/proc/", process, "/setgroups"), "deny"));
  RC_TRY(writeMap(process, "uid_map", users_, false));
  return writeMap(process, "gid_map", groups_, false);
}

Expected<void> SandboxIds::applyNested(pid_t process) const {
  RC_TRY(writeMap(process, "uid_map", users_, true));
  return writeMap(process, "gid_map", groups_, true);
}

}  // namespace rc::os

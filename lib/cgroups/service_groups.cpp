#include "cgroups/service_groups.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <csignal>

#include "support/paths.h"

namespace rc::cgroups {
namespace {

std::string groupName(const language::ProcessConfig& process, std::string_view pid) {
  return cat("/uid_", static_cast<uint32_t>(process.user.value_or(language::Id::Root)), "/pid_",
             pid);
}

/// Android's system server adds the groups of applications beside ours.
Expected<void> makeGroup(const std::string& path) {
  constexpr uid_t kSystem = 1000;
  if (::mkdir(path.c_str(), 0755) != 0)
    return errno == EEXIST ? Expected<void>() : failErrno("cannot make the cgroup ", quote(path));
  if (::chown(path.c_str(), kSystem, kSystem) == 0) return {};
  return failErrno("cannot set the owner of ", quote(path));
}

Expected<void> join(const std::string& path) {
  RC_TRY(makeGroup(std::string(parentOf(path))));
  RC_TRY(makeGroup(path));
  return writeExisting(path + "/cgroup.procs", "0");
}

std::optional<int64_t> hardLimit(const language::MemoryLimits& limits,
                                 const property::Store& properties) {
  if (const auto chosen = parseInt(properties.get(limits.property), 0, INT64_MAX)) return chosen;
  if (!limits.percent) return limits.bytes;
  const int64_t share = ::sysconf(_SC_PHYS_PAGES) * ::sysconf(_SC_PAGESIZE) / 100 * *limits.percent;
  return std::min(share, limits.bytes.value_or(share));
}

}  // namespace

ServiceGroups::ServiceGroups(const image::Image& image, const property::Store& properties,
                             const Warn& warn)
    : properties_(properties),
      hierarchies_(Hierarchies::read(image, properties.get("ro.product.first_api_level"), warn)),
      profiles_(
          TaskProfiles::read(image.root, properties.get("ro.product.first_api_level"), warn)) {
  const int api = image.dialect().api;
  const bool described = !hierarchies_.all().empty();
  hierarchies_.mount(warn);
  if (described && api <= 35) {
    ::mkdir(kInfoDirectory, 0711);
    // Android's policy does not let init rename this file into place.
    const auto file =
        openFile(cat(kInfoDirectory, "/cgroup.rc"), O_WRONLY | O_CREAT | O_TRUNC, 0644);
    if (attempt(file, warn)) attempt(writeAll(file->get(), hierarchies_.describe()), warn);
  }

  const Controller* accounting = hierarchies_.find("cpuacct");
  const Controller* unified = hierarchies_.find(kUnified);
  if (const Controller* home = accounting && (api <= 30 || !unified) ? accounting : unified) {
    root_ = home->path;
    isUnified_ = home == unified;
  }
  if (const Controller* memory = hierarchies_.find("memory"); memory && memory->version == 1)
    memoryRoot_ = memory->path + "/apps";
}

void ServiceGroups::enter(const language::ProcessConfig& process, const Warn& warn) const {
  // In a PID namespace of its own, only init's /proc still gives the number that init knows.
  const std::string own = cat(::getpid());
  const std::string name =
      groupName(process, process.newPidNamespace ? readLink("/proc/self").value_or(own) : own);
  if (!root_.empty()) attempt(join(root_ + name), warn);
  if (process.memory.any()) attempt(limitMemory(process.memory, name), warn);
  for (const std::string& profile : process.taskProfiles)
    profiles_.apply(profile, process.user.value_or(language::Id::Root), hierarchies_, warn);
}

Expected<void> ServiceGroups::limitMemory(const language::MemoryLimits& limits,
                                          const std::string& name) const {
  const bool unified = memoryRoot_.empty();
  if (unified && !isUnified_) return fail("there is no memory cgroup for its memcg options");
  const std::string group = (unified ? root_ : memoryRoot_) + name;
  if (unified) {
    for (const std::string& above : {root_, std::string(parentOf(group))})
      RC_TRY(writeExisting(above + "/cgroup.subtree_control", "+memory"));
  } else {
    RC_TRY(makeGroup(memoryRoot_));
    RC_TRY(join(group));
  }
  const auto set = [&](std::string_view file, std::optional<int64_t> value) {
    return value ? writeExisting(cat(group, "/memory.", file), cat(*value)) : Expected<void>();
  };
  RC_TRY(set(unified ? "max" : "limit_in_bytes", hardLimit(limits, properties_)));
  RC_TRY(set(unified ? "low" : "soft_limit_in_bytes", limits.softBytes));
  return set("swappiness", limits.swappiness);
}

void ServiceGroups::track(pid_t leader, const language::ProcessConfig& process) {
  running_[leader] = {groupName(process, cat(leader))};
}

void ServiceGroups::signal(pid_t leader, int number) {
  const auto found = running_.find(leader);
  if (found == running_.end()) return;
  found->second.killed |= number == SIGKILL;
  signalMembers(found->second, leader, number);
}

/// Leaves out the leader's process group, so that nobody gets a signal twice.
void ServiceGroups::signalMembers(const Group& group, pid_t leader, int number) const {
  if (root_.empty()) return;
  const std::string path = root_ + group.name;
  if (number == SIGKILL && isUnified_ && writeExisting(path + "/cgroup.kill", "1")) return;
  const std::string members = readFile(path + "/cgroup.procs").value_or("");
  for (const std::string_view member : fields(members)) {
    const auto pid = static_cast<pid_t>(parseInt(member).value_or(0));
    if (pid > 1 && pid != leader && ::getpgid(pid) != leader) ::kill(pid, number);
  }
}

bool ServiceGroups::remove(const Group& group) const {
  bool gone = true;
  for (const std::string& root : {root_, memoryRoot_}) {
    if (!root.empty() && ::rmdir((root + group.name).c_str()) != 0 && errno == EBUSY) gone = false;
  }
  // Without cgroup.kill, a member may have forked while the others were being killed.
  if (!gone && group.killed) signalMembers(group, 0, SIGKILL);
  return gone;
}

/// The last member of a group without a leader ends as an orphan, whose group is not known.
void ServiceGroups::reaped(pid_t pid) {
  if (auto ended = running_.extract(pid); !ended) {
    std::erase_if(leaderless_, [this](const Group& group) { return remove(group); });
  } else if (!remove(ended.mapped())) {
    leaderless_.push_back(std::move(ended.mapped()));
  }
}

}  // namespace rc::cgroups

#include "cgroups/service_groups.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <csignal>
#include <set>

#include "support/paths.h"

namespace rc::cgroups {
namespace {

constexpr uint32_t kFirstAppUid = 10000;

/// Android's system server adds the groups of applications beside ours.
Expected<void> makeVersion1Group(const std::string& path) {
  constexpr uid_t kSystem = 1000;
  if (::mkdir(path.c_str(), 0750) != 0)
    return errno == EEXIST ? Expected<void>() : failErrno("cannot make the cgroup ", quote(path));
  if (::chown(path.c_str(), kSystem, kSystem) == 0) return {};
  return failErrno("cannot set the owner of ", quote(path));
}

Expected<void> joinVersion1Group(const std::string& path) {
  RC_TRY(makeVersion1Group(std::string(parentOf(path))));
  RC_TRY(makeVersion1Group(path));
  return writeExisting(path + "/cgroup.procs", "0");
}

std::vector<std::string> groupsIn(const std::string& directory, std::string_view prefix) {
  std::vector<std::string> paths;
  for (const DirectoryEntry& entry : entriesOf(directory)) {
    if (entry.name.starts_with(prefix)) paths.push_back(cat(directory, '/', entry.name));
  }
  return paths;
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
      release_(Release::of(image)),
      hierarchies_(Hierarchies::read(image, properties.get("ro.product.first_api_level"), warn)),
      profiles_(
          TaskProfiles::read(image.root, properties.get("ro.product.first_api_level"), warn)) {
  const bool described = !hierarchies_.all().empty();
  hierarchies_.mount(warn);
  if (described && release_.records != Release::Records::None) {
    ::mkdir(kInfoDirectory, 0711);
    // Android's policy does not let init rename this file into place.
    const auto file =
        openFile(cat(kInfoDirectory, "/cgroup.rc"), O_WRONLY | O_CREAT | O_TRUNC, 0644);
    if (attempt(file, warn))
      attempt(writeAll(file->get(), hierarchies_.describe(release_.records)), warn);
  }

  const Controller* accounting = hierarchies_.find("cpuacct");
  const Controller* unified = hierarchies_.find(kUnified);
  if (const Controller* home =
          accounting && (!release_.usesUnified || !unified) ? accounting : unified) {
    root_ = home->path;
    isUnified_ = home == unified;
  }
  if (const Controller* memory = hierarchies_.find("memory"); memory && memory->version == 1)
    memoryRoot_ = memory->path + "/apps";
  if (!isUnified_ || !described || !release_.hasSystemAndApps) {
    release_.isolatesApps = false;
    return;
  }
  for (const std::string& path : {root_ + "/apps", root_ + "/system"}) {
    if (attempt(hierarchies_.makeUnifiedGroup(path), warn))
      attempt(hierarchies_.activateBelow(path), warn);
  }
}

ServiceGroups::Group ServiceGroups::groupOf(const language::ProcessConfig& process,
                                            std::string_view pid) const {
  const auto uid = static_cast<uint32_t>(process.user.value_or(language::Id::Root));
  const std::string name = cat("/uid_", uid, "/pid_", pid);
  const char* side = !release_.isolatesApps ? "" : uid < kFirstAppUid ? "/system" : "/apps";
  return {root_.empty() ? "" : cat(root_, side, name),
          memoryRoot_.empty() ? "" : memoryRoot_ + name};
}

Expected<void> ServiceGroups::join(const std::string& path) const {
  if (!isUnified_) return joinVersion1Group(path);
  const std::string users(parentOf(path));
  RC_TRY(hierarchies_.makeUnifiedGroup(users));
  RC_TRY(hierarchies_.activateBelow(users));
  RC_TRY(hierarchies_.makeUnifiedGroup(path));
  return writeExisting(path + "/cgroup.procs", "0");
}

void ServiceGroups::enter(const language::ProcessConfig& process, const Warn& warn) const {
  // In a PID namespace of its own, only init's /proc still gives the number that init knows.
  const std::string own = cat(::getpid());
  const Group group =
      groupOf(process, process.newPidNamespace ? readLink("/proc/self").value_or(own) : own);
  if (!group.path.empty()) attempt(join(group.path), warn);
  if (process.memory.any()) attempt(limitMemory(process.memory, group), warn);
  for (const std::string& profile : process.taskProfiles)
    profiles_.apply(profile, process.user.value_or(language::Id::Root), hierarchies_, warn);
}

Expected<void> ServiceGroups::limitMemory(const language::MemoryLimits& limits,
                                          const Group& group) const {
  const bool unified = memoryRoot_.empty();
  if (unified && !isUnified_) return fail("there is no memory cgroup for its memcg options");
  const std::string& path = unified ? group.path : group.memoryPath;
  if (unified) {
    for (size_t end = root_.size(); end < path.size(); end = path.find('/', end + 1))
      RC_TRY(writeExisting(path.substr(0, end) + "/cgroup.subtree_control", "+memory"));
  } else {
    RC_TRY(makeVersion1Group(memoryRoot_));
    RC_TRY(joinVersion1Group(path));
  }
  const auto set = [&](std::string_view file, std::optional<int64_t> value) {
    return value ? writeExisting(cat(path, "/memory.", file), cat(*value)) : Expected<void>();
  };
  RC_TRY(set(unified ? "max" : "limit_in_bytes", hardLimit(limits, properties_)));
  RC_TRY(set(unified ? "low" : "soft_limit_in_bytes", limits.softBytes));
  return set("swappiness", limits.swappiness);
}

void ServiceGroups::track(pid_t leader, std::string_view service,
                          const language::ProcessConfig& process) {
  Group& group = running_[leader] = groupOf(process, cat(leader));
  group.isZygotes = service == "zygote" || service == "zygote64";
}

bool ServiceGroups::isPopulated(pid_t leader) const {
  const auto found = running_.find(leader);
  if (found == running_.end() || root_.empty()) return false;
  const std::string& path = found->second.path;
  // A process leaves cgroup.procs before it has let go of its memory and files.
  return isUnified_ ? contains(readFile(path + "/cgroup.events").value_or(""), "populated 1")
                    : !readFile(path + "/cgroup.procs").value_or("").empty();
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
  const std::string& path = group.path;
  if (number == SIGKILL && isUnified_ && writeExisting(path + "/cgroup.kill", "1")) return;
  const std::string members = readFile(path + "/cgroup.procs").value_or("");
  for (const std::string_view member : fields(members)) {
    const auto pid = static_cast<pid_t>(parseInt(member).value_or(0));
    if (pid > 1 && pid != leader && ::getpgid(pid) != leader) ::kill(pid, number);
  }
}

bool ServiceGroups::remove(const Group& group) const {
  bool gone = true;
  for (const std::string* path : {&group.path, &group.memoryPath}) {
    if (!path->empty() && ::rmdir(path->c_str()) != 0 && errno == EBUSY) gone = false;
  }
  // Without cgroup.kill, a member may have forked while the others were being killed.
  if (!gone && group.killed) signalMembers(group, 0, SIGKILL);
  return gone;
}

/// The applications end with zygote, and so does the system server, which would have done this.
void ServiceGroups::removeEmptyGroups() const {
  // A new service makes its groups itself, and may not have entered them yet.
  std::set<std::string_view> spared;
  for (const auto& [leader, group] : running_) {
    spared.insert({group.path, parentOf(group.path), group.memoryPath, parentOf(group.memoryPath)});
  }
  const auto removeIfEmpty = [&](const std::string& path) {
    if (!spared.contains(path)) ::rmdir(path.c_str());
  };
  const auto sweep = [&](const std::string& home) {
    for (const std::string& users : groupsIn(home, "uid_")) {
      for (const std::string& path : groupsIn(users, "pid_")) removeIfEmpty(path);
      removeIfEmpty(users);
    }
  };
  if (!memoryRoot_.empty()) sweep(memoryRoot_);
  if (root_.empty()) return;
  for (const char* side : {"", "/apps", "/system"}) sweep(root_ + side);
}

/// The last member of a group without a leader ends as an orphan, whose group is not known.
void ServiceGroups::reaped(pid_t pid) {
  auto ended = running_.extract(pid);
  if (!ended) {
    std::erase_if(leaderless_, [this](const Group& group) { return remove(group); });
    return;
  }
  if (ended.mapped().isZygotes) removeEmptyGroups();
  if (!remove(ended.mapped())) leaderless_.push_back(std::move(ended.mapped()));
}

}  // namespace rc::cgroups

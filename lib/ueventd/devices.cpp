#include "ueventd/devices.h"

#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>

#include "support/paths.h"

namespace rc::ueventd {
namespace {

Expected<void> setPermission(const std::string& path, const Config::Permission& rule) {
  // Old policies do not let ueventd examine a node.
  struct stat now {};
  const bool known = ::stat(path.c_str(), &now) == 0;
  const auto user = static_cast<uid_t>(rule.user);
  const auto group = static_cast<gid_t>(rule.group);
  // Android's policy lets ueventd make some nodes that it may not change afterwards.
  if (((known && now.st_uid == user && now.st_gid == group) ||
       ::chown(path.c_str(), user, group) == 0) &&
      ((known && (now.st_mode & ALLPERMS) == rule.mode) || ::chmod(path.c_str(), rule.mode) == 0)) {
    return {};
  }
  return failErrno("cannot set the owner and mode of ", quote(path));
}

}  // namespace

void Devices::coldboot(const std::vector<Uevent>& events) {
  for (const Uevent& event : events) names_.recogniseBootPartition(event);
  for (const Uevent& event : events) apply(event);
  attempt(labels_.restore("/sys", {.recursive = true}), warn_);
}

void Devices::handle(const Uevent& event) {
  names_.recogniseBootPartition(event);
  // The device may be gone again already.
  std::ignore = labels_.restore("/sys" + event.path, {.recursive = true});
  apply(event);
}

void Devices::apply(const Uevent& event) {
  const std::string& action = event.action;
  if (action == "add" || action == "change" || action == "bind" || action == "online")
    setAttributes(event);
  if (!config_.drivers.empty()) followDriver(event);

  std::vector<std::string> nodes = {names_.node(event)};
  if (nodes.front().empty()) return;
  // Newer programs open ashmem by a name that old ones cannot have built in.
  if (event.deviceName == "ashmem" && config_.dialect.hasSecondAshmem()) {
    if (const auto id = readFile("/proc/sys/kernel/random/boot_id"))
      nodes.push_back(cat(nodes.front(), trim(*id)));
  }
  for (const std::string& node : nodes) {
    // A mapped device gets its name only after it has been added.
    if (action == "add" || (action == "change" && node.starts_with("/dev/block/dm-")))
      add(node, event, names_.links(event));
    if (action == "remove") remove(node, event);
  }
}

void Devices::setAttributes(const Uevent& event) const {
  const std::string path = "/sys" + event.path;
  const std::string inClass = cat("/sys/class/", event.subsystem, '/', baseName(path));
  const std::string onBus = cat("/sys/bus/", event.subsystem, "/devices/", baseName(path));
  for (const Config::Permission& rule : config_.attributes) {
    const bool applies = covers(rule, path) || (contains(rule.pattern, event.subsystem) &&
                                                (covers(rule, inClass) || covers(rule, onBus)));
    if (!applies) continue;
    if (const std::string file = cat(path, '/', rule.attribute); exists(file))
      attempt(setPermission(file, rule), warn_);
  }
}

void Devices::followDriver(const Uevent& event) {
  const std::string path = "/sys" + event.path;
  if (event.action == "add" && event.hasNode() && event.subsystem != "block") {
    std::array<char, PATH_MAX> owner{};
    if (::realpath((path + "/device").c_str(), owner.data()))
      awaitingDriver_.emplace(owner.data(), event);
  } else if (event.action == "bind") {
    const auto section = std::ranges::find(config_.drivers, event.driver, &Config::Naming::name);
    if (section == config_.drivers.end()) return;
    for (auto [each, end] = awaitingDriver_.equal_range(path); each != end; ++each) {
      const std::string node = names_.nodeIn(*section, each->second);
      if (!node.empty() && attempt(makeNode(node, each->second, {}), warn_))
        driverNodes_.emplace(path, node);
    }
  } else if (event.action == "unbind") {
    while (const auto made = driverNodes_.extract(path)) ::unlink(made.mapped().c_str());
    awaitingDriver_.erase(path);
  }
}

void Devices::add(const std::string& node, const Uevent& event,
                  const std::vector<std::string>& links) {
  if (!attempt(makeNode(node, event, links), warn_)) return;
  links_.erase(node);
  for (const std::string& link : links) {
    if (attempt(makeLink(link, node), warn_)) links_.emplace(node, link);
  }
}

void Devices::remove(const std::string& node, const Uevent& event) {
  // An earlier ueventd may have made links of which this one knows nothing.
  std::vector<std::string> links = names_.links(event);
  while (auto made = links_.extract(node)) links.push_back(std::move(made.mapped()));
  for (const std::string& link : links) {
    if (readLink(link).value_or("") == node) ::unlink(link.c_str());
  }
  ::unlink(node.c_str());
}

Expected<void> Devices::makeNode(const std::string& node, const Uevent& event,
                                 const std::vector<std::string>& links) const {
  const auto last = std::find_if(config_.nodes.rbegin(), config_.nodes.rend(), [&](auto& rule) {
    return covers(rule, node) ||
           std::ranges::any_of(links, [&](const std::string& link) { return covers(rule, link); });
  });
  const bool hasRule = last != config_.nodes.rend();
  const Config::Permission rule = hasRule ? *last : Config::Permission{.mode = 0600};
  const mode_t type = event.subsystem == "block" ? S_IFBLK : S_IFCHR;
  const std::string label = labels_.lookup(node, type, links);
  RC_TRY(labels_.makeDirectories(std::string(parentOf(node))));

  // With the group set beforehand, the node is never open to a wrong one.
  const selinux::NewFileContext context(label);
  std::ignore = ::setegid(static_cast<gid_t>(rule.group));
  const int error =
      ::mknod(node.c_str(), type | rule.mode, makedev(*event.major, *event.minor)) == 0 ? 0 : errno;
  std::ignore = ::setegid(0);
  if (error != 0 && error != EEXIST) return failWithCode(error, "cannot make " + quote(node));
  if (error == EEXIST && !selinux::contextOf(node).empty()) RC_TRY(selinux::relabel(node, label));
  // What init made, such as /dev/null, keeps its mode unless a line says otherwise.
  return hasRule ? setPermission(node, rule) : Expected<void>();
}

Expected<void> Devices::makeLink(const std::string& link, const std::string& node) const {
  RC_TRY(labels_.makeDirectories(std::string(parentOf(link))));
  if (::symlink(node.c_str(), link.c_str()) == 0) return {};
  const Failure failure = failErrno("cannot link ", quote(link), " to ", quote(node));
  return readLink(link).value_or("") == node ? Expected<void>() : failure;
}

}  // namespace rc::ueventd

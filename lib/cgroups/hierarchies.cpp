#include "cgroups/hierarchies.h"

#include <sys/mount.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdlib>

#include "cgroups/json_files.h"

namespace rc::cgroups {
namespace {

constexpr const char* kFallbackPath = "/dev/cgroup2";

Controller readController(const llvm::json::Object& object, int version, const language::Ids& ids) {
  const auto id = [&](llvm::StringRef key) {
    const std::string name = textOf(object, key);
    return name.empty() ? language::Id::Invalid : ids.decode(name).value_or(language::Id::Invalid);
  };
  const std::string mode = textOf(object, "Mode");
  const auto depth = object.getInteger("MaxActivationDepth");
  return {version,
          textOf(object, "Path"),
          mode.empty() ? 0755 : static_cast<uint32_t>(std::strtoul(mode.c_str(), nullptr, 8)),
          id("UID"),
          id("GID"),
          orEmpty(object.getBoolean("Optional")),
          orEmpty(object.getBoolean("NeedsActivation")),
          depth ? static_cast<uint32_t>(*depth) : UINT32_MAX};
}

/// To move a process, its mover must be able to write the files of the groups above it too.
Expected<void> handOver(const std::string& directory, const Controller& owner) {
  if (owner.user == language::Id::Invalid) return {};
  std::vector<DirectoryEntry> entries = entriesOf(directory);
  entries.push_back({".", FileKind::Directory});
  for (const DirectoryEntry& entry : entries) {
    const std::string path = cat(directory, '/', entry.name);
    if (::chown(path.c_str(), static_cast<uid_t>(owner.user), static_cast<gid_t>(owner.group)) !=
            0 ||
        ::chmod(path.c_str(), owner.mode) != 0) {
      return failErrno("cannot set the owner and mode of ", quote(path));
    }
  }
  return {};
}

Expected<void> activate(const std::string& name, const Controller& controller,
                        const std::string& group) {
  std::string_view below = group;
  consumePrefix(below, controller.path);
  const auto depth = static_cast<uint32_t>(std::ranges::count(below, '/'));
  if (!controller.needsActivation || depth >= controller.activationDepth) return {};
  return writeExisting(group + "/cgroup.subtree_control", '+' + name);
}

Expected<void> mountController(const std::string& name, const Controller& controller) {
  const char* path = controller.path.c_str();
  const bool made = ::mkdir(path, controller.mode) == 0;
  const auto mount = [&](const char* type, const char* options) {
    return ::mount("none", path, type, MS_NODEV | MS_NOEXEC | MS_NOSUID, options) == 0;
  };
  // Android's cpuset files go without the controller's prefix.
  const bool mounted = name == kUnified
                           ? mount("cgroup2", "memory_recursiveprot") || mount("cgroup2", nullptr)
                           : mount("cgroup", name == "cpuset" ? "cpuset,noprefix" : name.c_str());
  if (!mounted) {
    const Failure failure = failErrno("cannot mount the cgroup ", quote(name), " at ", quote(path));
    if (made) ::rmdir(path);
    return failure;
  }
  // Android gives a version 1 controller's mode and owner to the directory that the mount hides.
  return name == kUnified ? handOver(controller.path, controller) : Expected<void>();
}

void appendPadded(std::string& out, std::string text, size_t size) {
  text.resize(size - 1);
  out += text + '\0';
}

template <typename T>
void appendBytes(std::string& out, const T& value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace

Hierarchies Hierarchies::read(const image::Image& image, std::string_view firstApi,
                              const Warn& warn) {
  Hierarchies result;
  auto& controllers = result.controllers_;
  const language::Ids& ids = image.environment.ids;
  forEachFile(image.root, "cgroups", firstApi, warn, [&](const llvm::json::Object& file) {
    forEachIn(file, "Cgroups", [&](const llvm::json::Object& object) {
      controllers[textOf(object, "Controller")] = readController(object, 1, ids);
    });
    const llvm::json::Object* unified = file.getObject("Cgroups2");
    if (!unified) return;
    Controller& root = controllers[std::string(kUnified)];
    if (unified->get("Path")) root = readController(*unified, 2, ids);
    forEachIn(*unified, "Controllers", [&](const llvm::json::Object& object) {
      Controller controller = readController(object, 2, ids);
      controller.path = image::tidyPath(cat(root.path, '/', controller.path));
      controllers[textOf(object, "Controller")] = std::move(controller);
    });
  });
  return result;
}

void Hierarchies::mount(const Warn& warn) {
  if (controllers_.empty())
    controllers_.emplace(kUnified,
                         Controller{.version = 2, .path = kFallbackPath, .optional = true});
  const auto settle = [&](Controller& controller, const Expected<void>& step) {
    controller.mounted = controller.optional ? step.has_value() : attempt(step, warn);
  };
  for (auto& [name, controller] : controllers_) {
    if (controller.version == 1 || name == kUnified)
      settle(controller, mountController(name, controller));
  }
  const Controller* unified = find(kUnified);
  for (auto& [name, controller] : controllers_) {
    if (!unified || controller.version == 1 || name == kUnified) continue;
    ::mkdir(controller.path.c_str(), controller.mode);
    attempt(handOver(controller.path, controller), warn);
    settle(controller, activate(name, controller, unified->path));
  }
}

Expected<void> Hierarchies::makeUnifiedGroup(const std::string& path) const {
  const Controller* root = find(kUnified);
  if (!root) return fail("there is no unified hierarchy for ", quote(path));
  if (::mkdir(path.c_str(), root->mode) == 0) return handOver(path, *root);
  return errno == EEXIST ? Expected<void>() : failErrno("cannot make the cgroup ", quote(path));
}

Expected<void> Hierarchies::activateBelow(const std::string& path) const {
  for (const auto& [name, controller] : controllers_) {
    if (controller.version != 2 || !controller.mounted) continue;
    if (auto done = activate(name, controller, path); !done && !controller.optional) return done;
  }
  return {};
}

const Controller* Hierarchies::find(std::string_view name) const {
  const auto found = controllers_.find(name);
  return found != controllers_.end() && found->second.mounted ? &found->second : nullptr;
}

std::string Hierarchies::describe(Release::Records records) const {
  std::string bytes;
  appendBytes(bytes, uint32_t{1});
  appendBytes(bytes, static_cast<uint32_t>(controllers_.size()));
  for (const auto& [name, controller] : controllers_) {
    appendBytes(bytes, static_cast<uint32_t>(controller.version));
    appendBytes(bytes, (controller.mounted ? 1U : 0) | (controller.needsActivation ? 2U : 0) |
                           (controller.optional ? 4U : 0));
    if (records == Release::Records::WithDepth) appendBytes(bytes, controller.activationDepth);
    appendPadded(bytes, name, 16);
    appendPadded(bytes, controller.path, 32);
  }
  return bytes;
}

}  // namespace rc::cgroups

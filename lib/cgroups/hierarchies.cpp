#include "cgroups/hierarchies.h"

#include <sys/mount.h>
#include <sys/stat.h>

#include <array>
#include <cstdlib>

#include "cgroups/json_files.h"

namespace rc::cgroups {
namespace {

constexpr const char* kFallbackPath = "/dev/cgroup2";

Controller readController(const llvm::json::Object& object, int version, const language::Ids& ids) {
  const auto id = [&](llvm::StringRef key) {
    return ids.decode(textOf(object, key)).value_or(language::Id::Root);
  };
  const std::string mode = textOf(object, "Mode");
  return {version,
          textOf(object, "Path"),
          mode.empty() ? 0755 : static_cast<uint32_t>(std::strtoul(mode.c_str(), nullptr, 8)),
          id("UID"),
          id("GID"),
          orEmpty(object.getBoolean("Optional")),
          orEmpty(object.getBoolean("NeedsActivation"))};
}

Expected<void> mountController(const std::string& name, const Controller& controller) {
  const char* path = controller.path.c_str();
  const bool made = ::mkdir(path, controller.mode) == 0;
  // Android's cpuset files go without the controller's prefix.
  const std::string options = name == kUnified ? "" : name == "cpuset" ? "cpuset,noprefix" : name;
  if (::mount("none", path, name == kUnified ? "cgroup2" : "cgroup",
              MS_NODEV | MS_NOEXEC | MS_NOSUID, options.c_str()) != 0) {
    const Failure failure = failErrno("cannot mount the cgroup ", quote(name), " at ", quote(path));
    if (made) ::rmdir(path);
    return failure;
  }
  if (::chown(path, static_cast<uid_t>(controller.user), static_cast<gid_t>(controller.group)) !=
          0 ||
      ::chmod(path, controller.mode) != 0) {
    return failErrno("cannot set the owner and mode of ", quote(path));
  }
  return {};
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
    settle(controller, controller.needsActivation
                           ? writeExisting(unified->path + "/cgroup.subtree_control", '+' + name)
                           : Expected<void>());
  }
}

const Controller* Hierarchies::find(std::string_view name) const {
  const auto found = controllers_.find(name);
  return found != controllers_.end() && found->second.mounted ? &found->second : nullptr;
}

std::string Hierarchies::describe() const {
  struct Record {
    uint32_t version;
    uint32_t flags;
    std::array<char, 16> name;
    std::array<char, 32> path;
  };
  std::string bytes;
  appendBytes(bytes, uint32_t{1});
  appendBytes(bytes, static_cast<uint32_t>(controllers_.size()));
  for (const auto& [name, controller] : controllers_) {
    Record record{static_cast<uint32_t>(controller.version),
                  (controller.mounted ? 1U : 0) | (controller.needsActivation ? 2U : 0) |
                      (controller.optional ? 4U : 0)};
    name.copy(record.name.data(), record.name.size() - 1);
    controller.path.copy(record.path.data(), record.path.size() - 1);
    appendBytes(bytes, record);
  }
  return bytes;
}

}  // namespace rc::cgroups

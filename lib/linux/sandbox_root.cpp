#include "linux/sandbox_root.h"

#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <array>
#include <climits>
#include <cstdlib>

#include "image/root.h"
#include "linux/mounts.h"
#include "support/files.h"

namespace rc::os {
namespace {

/// Any folder will do to build on, as the mounts are this namespace's alone.
constexpr const char* kBuildSite = "/tmp";

constexpr uint64_t kInert = MOUNT_ATTR_NOSUID | MOUNT_ATTR_NODEV;

Expected<void> restrict(const UniqueFd& mount, uint64_t attributes, int userNamespace = 0) {
  mount_attr change{.attr_set = attributes,
                    .propagation = MS_PRIVATE,
                    .userns_fd = static_cast<uint64_t>(userNamespace)};
  if (::mount_setattr(mount.get(), "", AT_EMPTY_PATH | AT_RECURSIVE, &change, sizeof change) == 0)
    return {};
  return failErrno("cannot restrict a mount, which needs Linux 5.12");
}

Expected<void> attach(const UniqueFd& mount, uint64_t attributes, const std::string& path,
                      FileKind kind) {
  RC_TRY(restrict(mount, attributes));
  const int made = kind == FileKind::Directory ? ::mkdir(path.c_str(), 0755)
                                               : ::mknod(path.c_str(), S_IFREG | 0644, 0);
  if (made == 0 &&
      ::move_mount(mount.get(), "", AT_FDCWD, path.c_str(), MOVE_MOUNT_F_EMPTY_PATH) == 0)
    return {};
  return failErrno("cannot mount at ", quote("/" + path));
}

Expected<void> bindReadOnly(const std::string& from, const std::string& to, FileKind kind) {
  const auto mount = cloneMount(from);
  if (!mount) return Failure(mount.error());
  return attach(*mount, MOUNT_ATTR_RDONLY | MOUNT_ATTR_NOSUID, to, kind);
}

Expected<void> mountNew(const std::string& path, const std::string& type, unsigned long flags,
                        const std::string& options = {}) {
  ::mkdir(path.c_str(), 0755);
  return mountAt(path, type, type, flags | MS_NOSUID, options);
}

Expected<void> copyLink(const std::string& from, const std::string& to) {
  const auto target = readLink(from);
  if (!target) return Failure(target.error());
  if (::symlink(target->c_str(), to.c_str()) == 0) return {};
  return failErrno("cannot make the link ", quote("/" + to));
}

/// An empty folder is a mount point or scratch space, and becomes a writable one of the new root.
Expected<void> addImageEntries(const std::string& folder) {
  const auto root = image::Root::open(folder);
  const auto entries = root ? root->list("/") : Failure(root.error());
  if (!entries)
    return failWithCode(entries.error().code,
                        "the sandbox's root cannot list the image; make it readable by all");
  for (const DirectoryEntry& entry : *entries) {
    if (::access(entry.name.c_str(), F_OK) == 0 || entry.kind == FileKind::Other) continue;
    const auto found = root->find(entry.name, image::Root::LastLink::Keep);
    if (!found) return Failure(found.error());
    if (entry.kind == FileKind::Symlink) {
      RC_TRY(copyLink(found->hostPath, entry.name));
    } else if (const auto inside = listDirectory(found->hostPath); inside && inside->empty()) {
      ::mkdir(entry.name.c_str(), entry.name == "tmp" ? 01777 : 0755);
    } else {
      RC_TRY(bindReadOnly(found->hostPath, entry.name, entry.kind));
    }
  }
  return {};
}

Expected<void> addDevices() {
  RC_TRY(mountNew("dev", "tmpfs", 0, "mode=0755"));
  // Read-only, so that their modes cannot be changed. The devices can still be written.
  for (const char* name : {"null", "zero", "full", "random", "urandom", "tty"}) {
    RC_TRY(bindReadOnly(cat("/dev/", name), cat("dev/", name), FileKind::Regular));
  }
  RC_TRY(mountNew("dev/pts", "devpts", MS_NOEXEC, "newinstance,ptmxmode=0666"));
  if (::symlink("pts/ptmx", "dev/ptmx") != 0) return failErrno("cannot make /dev/ptmx");
  return {};
}

/// Ends in one slash, so that it is a prefix of just the folders within it.
std::string realFolder(const std::string& path) {
  std::array<char, PATH_MAX> buffer{};
  if (::realpath(path.c_str(), buffer.data()))
    return buffer[1] == '\0' ? "/" : cat(buffer.data(), '/');
  // It is yet to be made.
  const std::string trimmed = path.substr(0, path.find_last_not_of('/') + 1);
  const size_t slash = trimmed.rfind('/');
  if (trimmed == ".") return "./";
  return cat(realFolder(slash == std::string::npos ? "." : trimmed.substr(0, slash + 1)),
             trimmed.substr(slash + 1), '/');
}

}  // namespace

Expected<void> checkImageFolder(const std::string& image) {
  if (realFolder(image) == "/") return fail("--root must be an image, not this machine's own root");
  for (std::vector<std::string> pending = {image}; !pending.empty();) {
    const std::string folder = std::move(pending.back());
    pending.pop_back();
    for (const DirectoryEntry& entry : entriesOf(folder)) {
      const bool isReplaced = folder == image && (entry.name == "dev" || entry.name == "proc" ||
                                                  entry.name == "sys" || entry.name == "data");
      if (isReplaced || entry.kind == FileKind::Regular) continue;
      const std::string path = cat(folder, '/', entry.name);
      struct stat status {};
      if (entry.kind == FileKind::Directory) {
        pending.push_back(path);
      } else if (entry.kind == FileKind::Other && ::lstat(path.c_str(), &status) == 0 &&
                 (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode))) {
        return fail(quote(path), " is a pipe or socket, which would lead out of the sandbox");
      }
    }
  }
  return {};
}

Expected<void> prepareDataFolder(const std::string& folder, const std::string& image,
                                 const SandboxIds& ids) {
  const std::string data = realFolder(folder);
  if (const std::string root = realFolder(image);
      root.starts_with(data) || data.starts_with(root)) {
    return fail("--data ", quote(folder), root.starts_with(data) ? " holds" : " is within",
                " the image, which must stay as it is");
  }
  ::mkdir(folder.c_str(), 0755);
  const auto entries = listDirectory(folder);
  if (!entries) return Failure(entries.error());

  struct stat status {};
  if (::stat(folder.c_str(), &status) != 0) return failErrno("cannot examine ", quote(folder));
  if (::geteuid() != 0 || ids.hasUser(status.st_uid)) return {};
  // Giving away a folder that has something in it could cost its owner dearly.
  if (entries->empty() && ::chown(folder.c_str(), ids.rootUser(), ids.rootGroup()) == 0) return {};
  if ((status.st_mode & S_IWOTH) != 0) return {};
  return fail("the sandbox cannot write to --data ", quote(folder),
              ": use an empty folder, or give it to the sandbox's root with chown -R ",
              ids.rootUser(), ':', ids.rootGroup());
}

Expected<UniqueFd> cloneMount(const std::string& path) {
  UniqueFd mount(
      ::open_tree(AT_FDCWD, path.c_str(), OPEN_TREE_CLONE | OPEN_TREE_CLOEXEC | AT_RECURSIVE));
  if (!mount) return failErrno("cannot bind ", quote(path));
  return mount;
}

UniqueFd cloneWithOwners(const std::string& image, pid_t process) {
  auto mount = cloneMount(image);
  const auto users = openFile(cat("/proc/", process, "/ns/user"), O_RDONLY);
  if (!mount || !users ||
      !restrict(*mount, MOUNT_ATTR_IDMAP | MOUNT_ATTR_RDONLY | kInert, users->get()))
    return {};
  return std::move(*mount);
}

Expected<void> enterRoot(const UniqueFd& image, const UniqueFd& data) {
  constexpr const char* kImageSite = "dev/.image";
  RC_TRY(mountAt("/", "", "none", MS_REC | MS_PRIVATE));
  RC_TRY(mountAt(kBuildSite, "tmpfs", "rootfs", MS_NOSUID | MS_NODEV, "mode=0755"));
  if (::chdir(kBuildSite) != 0) return failErrno("cannot enter the new root");

  RC_TRY(addDevices());
  if (const auto mounted = mountNew("proc", "proc", MS_NODEV | MS_NOEXEC); !mounted) {
    return failFrom(mounted.error(),
                    "the kernel allows no new /proc, as in a container that masks parts of its own "
                    "(--simulate needs none)");
  }
  RC_TRY(mountNew("sys", "tmpfs", MS_RDONLY, "mode=0555"));
  RC_TRY(data ? attach(data, kInert, "data", FileKind::Directory)
              : mountNew("data", "tmpfs", MS_NODEV, "mode=0771"));
  RC_TRY(attach(image, MOUNT_ATTR_RDONLY | kInert, kImageSite, FileKind::Directory));
  RC_TRY(addImageEntries(kImageSite));
  if (::umount2(kImageSite, MNT_DETACH) != 0 || ::rmdir(kImageSite) != 0)
    return failErrno("cannot put the image away");

  // This stacks the old root on the new one, from where it can be dropped.
  if (::syscall(SYS_pivot_root, ".", ".") != 0 || ::umount2(".", MNT_DETACH) != 0 ||
      ::chdir("/") != 0) {
    return failErrno("cannot leave the host's root");
  }
  return {};
}

}  // namespace rc::os

#include "image/root.h"

#include <sys/stat.h>

#include <algorithm>
#include <climits>

#include "support/text_file.h"

namespace rc::image {
namespace {

std::optional<FileKind> kindAt(const std::string& hostPath) {
  struct stat status {};
  if (::lstat(hostPath.c_str(), &status) != 0) return std::nullopt;
  return kindOfMode(status.st_mode);
}

/// Pushes the parts of `path` so that its first is on top.
void pushParts(std::vector<std::string>& stack, std::string_view path) {
  auto parts = split(path, '/');
  std::erase_if(parts, [](std::string_view part) { return part.empty() || part == "."; });
  stack.insert(stack.end(), parts.rbegin(), parts.rend());
}

}  // namespace

std::string tidyPath(std::string_view path) {
  std::string tidy;
  for (const std::string_view part : split(path, '/')) {
    if (!part.empty() && part != ".") tidy.append("/").append(part);
  }
  return tidy.empty() ? "/" : tidy;
}

Expected<Root> Root::open(const std::string& folder) {
  const auto entries = listDirectory(folder);
  if (!entries) return Failure(entries.error());

  Root root;
  root.folder_ = folder.substr(0, folder.find_last_not_of('/') + 1);
  root.nested_ = kindAt(*root.folder_ + "/system") == FileKind::Directory &&
                 kindAt(*root.folder_ + "/system/system") == FileKind::Directory;
  for (const DirectoryEntry& entry : *entries) {
    if (root.nested_ && entry.kind == FileKind::Directory && entry.name != "system") {
      root.partitions_.push_back(entry.name);
    }
  }
  return root;
}

std::string Root::hostPathOf(std::string_view path) const {
  if (path.empty()) return *folder_ + (nested_ ? "/system/." : "/.");
  const std::string_view top = path.substr(1, path.find('/', 1) - 1);
  const bool inSystem = nested_ && std::ranges::find(partitions_, top) == partitions_.end();
  return cat(*folder_, inSystem ? "/system" : "", path);
}

Expected<Root::Found> Root::find(std::string_view path, LastLink lastLink) const {
  if (!folder_ || path.empty() || path.size() >= PATH_MAX) return failWithCode(ENOENT, quote(path));
  std::vector<std::string> pending;
  pushParts(pending, path);
  std::string reached;
  FileKind kind = FileKind::Directory;
  for (int links = 0; !pending.empty();) {
    if (kind != FileKind::Directory) return failWithCode(ENOTDIR, quote(path));
    const std::string part = std::move(pending.back());
    pending.pop_back();
    if (part == "..") {
      if (!reached.empty()) reached.resize(reached.rfind('/'));
      continue;
    }

    std::string next = cat(reached, '/', part);
    const auto nextKind = kindAt(hostPathOf(next));
    if (!nextKind) return failErrno(quote(path));
    if (*nextKind != FileKind::Symlink || (pending.empty() && lastLink == LastLink::Keep)) {
      reached = std::move(next);
      kind = *nextKind;
      continue;
    }
    if (++links > kMostLinks) return failWithCode(ELOOP, quote(path));
    const auto target = readLink(hostPathOf(next));
    if (!target) return Failure(target.error());
    if (target->starts_with('/')) reached.clear();
    pushParts(pending, *target);
  }
  return Found{reached.empty() ? "/" : reached, hostPathOf(reached), kind};
}

Expected<std::string> Root::read(std::string_view path, LastLink lastLink) const {
  const auto found = find(path, lastLink);
  if (!found) return Failure(found.error());
  return readFound(*found);
}

Expected<std::string> readFound(const Root::Found& found) {
  if (found.kind == FileKind::Symlink)
    return fail(quote(found.path), " is a symbolic link, which init does not open");
  if (found.kind != FileKind::Regular) return fail(quote(found.path), " is not a regular file");
  const bool isText = !found.path.ends_with(".rcb");
  return isText ? readVerbatim(found.hostPath) : readFile(found.hostPath);
}

Expected<std::vector<DirectoryEntry>> Root::list(std::string_view path) const {
  const auto found = find(path);
  if (!found) return Failure(found.error());
  auto entries = listDirectory(found->hostPath);
  if (entries && found->path == "/") {
    for (const std::string& partition : partitions_) {
      std::erase_if(*entries, [&](const DirectoryEntry& entry) { return entry.name == partition; });
      entries->push_back({partition, FileKind::Directory});
    }
  }
  return entries;
}

std::vector<std::string> Root::filesBelow(std::string_view path) const {
  std::vector<std::string> files;
  for (std::vector<std::string> pending = {tidyPath(path)}; !pending.empty();) {
    const std::string directory = std::move(pending.back());
    pending.pop_back();
    const auto entries = list(directory);
    if (!entries) continue;
    for (const DirectoryEntry& entry : *entries) {
      std::string child = tidyPath(cat(directory, '/', entry.name));
      if (entry.kind == FileKind::Regular) {
        files.push_back(std::move(child));
      } else if (entry.kind == FileKind::Directory) {
        pending.push_back(std::move(child));
      }
    }
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace rc::image

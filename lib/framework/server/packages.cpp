#include "framework/server/packages.h"

#include <algorithm>
#include <set>

#include "framework/config.h"
#include "support/files.h"

namespace rc::framework {
namespace {

bool* flagNamed(const std::string& key, Package& package) {
  if (key == "persistent") return &package.persistent;
  if (key == "home") return &package.home;
  return key == "core" ? &package.core : nullptr;
}

std::string* textNamed(const std::string& key, Package& package) {
  if (key == "package") return &package.name;
  if (key == "entry") return &package.entry;
  return key == "abi" ? &package.abi : nullptr;
}

Expected<void> applyLine(const Words& words, Package& package) {
  const std::string& key = words[0];
  if (bool* flag = flagNamed(key, package)) {
    if (words.size() != 1) return fail(quote(key), " takes no value");
    *flag = true;
    return {};
  }
  std::string* text = textNamed(key, package);
  if (!text && key != "uid" && key != "groups") {
    return fail(quote(key),
                " is not one of package, entry, uid, groups, abi, persistent, home, core");
  }
  if (words.size() != 2) return fail(quote(key), " takes one value");
  if (text) {
    *text = words[1];
  } else if (key == "uid") {
    const auto uid = parseId(words[1]);
    if (!uid) return Failure(uid.error());
    package.uid = *uid;
  } else {
    auto groups = parseIds(words[1]);
    if (!groups) return Failure(groups.error());
    package.groups = std::move(*groups);
  }
  return {};
}

Expected<Package> readPackage(const std::string& path) {
  Package package;
  std::set<std::string> keys;
  RC_TRY(readConfig(path, [&](const Words& words) -> Expected<void> {
    if (!keys.insert(words[0]).second) return fail(quote(words[0]), " is given twice");
    return applyLine(words, package);
  }));
  for (const char* required : {"package", "entry"}) {
    if (!keys.contains(required)) return fail(path, ": it has no ", quote(required), " line");
  }
  return package;
}

void assignUids(std::vector<Package>& packages) {
  uid_t next = kFirstAppUid;
  for (Package& package : packages) {
    if (package.uid) continue;
    while (std::ranges::count(packages, std::optional(next), &Package::uid) != 0) ++next;
    package.uid = next;
  }
}

}  // namespace

PackageScan scanPackages(const Words& folders) {
  PackageScan scan;
  for (const std::string& folder : folders) {
    const auto entries = listDirectory(folder);
    if (!entries) {
      if (entries.error().code != ENOENT) scan.problems.push_back(entries.error().message);
      continue;
    }
    for (const DirectoryEntry& entry : *entries) {
      const std::string path = cat(folder, '/', entry.name, "/manifest.conf");
      // A real image keeps its APKs in the same folders.
      if (::access(path.c_str(), F_OK) != 0 && (errno == ENOENT || errno == ENOTDIR)) continue;
      auto package = readPackage(path);
      if (!package) {
        scan.problems.push_back(package.error().message);
      } else if (std::ranges::count(scan.packages, package->name, &Package::name) != 0) {
        scan.problems.push_back(cat(path, ": ", quote(package->name), " is installed already"));
      } else {
        scan.packages.push_back(std::move(*package));
      }
    }
  }
  assignUids(scan.packages);
  return scan;
}

}  // namespace rc::framework

#include "selinux/labels.h"

#include <fnmatch.h>
#include <fts.h>
#include <selinux/label.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>

#include "selinux/owned_context.h"
#include "selinux/security.h"
#include "support/paths.h"

namespace rc::selinux {
namespace {

/// For each partition, in rising rank, the places where its file may be.
constexpr std::array<const char*, 3> kContextFiles[] = {
    {"/system/etc/selinux/plat_file_contexts", "/plat_file_contexts", "/file_contexts"},
    {"/system_ext/etc/selinux/system_ext_file_contexts", "/system_ext_file_contexts"},
    {"/product/etc/selinux/product_file_contexts", "/product_file_contexts"},
    {"/vendor/etc/selinux/vendor_file_contexts", "/vendor/etc/selinux/nonplat_file_contexts",
     "/vendor_file_contexts"},
    {"/odm/etc/selinux/odm_file_contexts", "/odm_file_contexts"},
};

/// What lies below these is labelled by installd, from seapp_contexts.
constexpr const char* kApplicationData[] = {"/data/data",
                                            "/data/user/*",
                                            "/data/user_de/*",
                                            "/data/misc_[cd]e/*/sdksandbox",
                                            "/data/storage_area/*",
                                            "/mnt/expand/*/user/*",
                                            "/mnt/expand/*/user_de/*"};
constexpr const char* kCredentialEncrypted[] = {"/data/system_ce/*", "/data/misc_ce/*",
                                                "/data/vendor_ce/*"};

bool matchesAny(const std::string& path, std::span<const char* const> patterns) {
  return std::ranges::any_of(patterns, [&](const char* pattern) {
    return ::fnmatch(pattern, path.c_str(), FNM_PATHNAME) == 0;
  });
}

/// Contexts are given for real paths, but a link has a context of its own.
Expected<std::string> resolveParent(const std::string& path) {
  const std::string_view name = baseName(path);
  const bool whole = name.empty() || name == "." || name == ".." || name.size() == path.size();
  std::array<char, PATH_MAX> real{};
  if (!::realpath((whole ? path : cat(parentOf(path), '/')).c_str(), real.data()))
    return failErrno("cannot label ", quote(path));
  const std::string_view resolved = real.data();
  return whole ? cat(resolved) : cat(resolved == "/" ? "" : resolved, '/', name);
}

}  // namespace

NewFileContext::NewFileContext(const std::string& context)
    : set_(!context.empty() && ::setfscreatecon_raw(context.c_str()) == 0) {}

NewFileContext::~NewFileContext() {
  const int saved = errno;
  if (set_) ::setfscreatecon_raw(nullptr);
  errno = saved;
}

void Labels::Close::operator()(selabel_handle* handle) const { ::selabel_close(handle); }

Labels::Labels(std::span<const std::string> files, const Warn& warn) {
  for (const std::string& file : files) {
    if (!exists(file)) continue;
    const std::array<selinux_opt, 2> options = {
        {{SELABEL_OPT_PATH, file.c_str()}, {SELABEL_OPT_BASEONLY, "yes"}}};
    if (selabel_handle* handle = ::selabel_open(SELABEL_CTX_FILE, options.data(), options.size())) {
      files_.emplace(files_.begin(), handle);
    } else {
      warn(failErrno("cannot load ", quote(file)).value().message);
    }
  }
}

Labels Labels::ofImage(const Warn& warn) {
  std::vector<std::string> files;
  for (const auto& places : kContextFiles) {
    const auto* found =
        std::ranges::find_if(places, [](const char* place) { return place && exists(place); });
    if (found != places.end()) files.emplace_back(*found);
  }
  return {files, warn};
}

Labels Labels::ifActive(const Warn& warn) { return isActive() ? ofImage(warn) : Labels(); }

std::string Labels::lookup(const std::string& path, mode_t type,
                           std::span<const std::string> aliases) const {
  std::vector<const char*> names;
  for (const std::string& alias : aliases) names.push_back(alias.c_str());
  names.push_back(nullptr);
  for (const auto& file : files_) {
    OwnedContext context;
    if (::selabel_lookup_best_match_raw(file.get(), context.out(), path.c_str(), names.data(),
                                        static_cast<int>(type)) == 0) {
      return std::string(context.text());
    }
  }
  return {};
}

Expected<void> Labels::makeDirectories(const std::string& path, mode_t mode) const {
  if (path.empty() || exists(path)) return {};
  RC_TRY(makeDirectories(std::string(parentOf(path)), mode));
  const auto context = forNew(path, S_IFDIR);
  if (::mkdir(path.c_str(), mode) == 0 || errno == EEXIST) return {};
  return failErrno("cannot make ", quote(path));
}

bool Labels::skipsBelow(const std::string& directory, Walk walk) const {
  if (!walk.recursive || matchesAny(directory, kApplicationData)) return true;
  if (walk.skipCredentialEncrypted && matchesAny(directory, kCredentialEncrypted)) return true;
  // sysfs is huge, and few of its files are named.
  return directory.starts_with("/sys/") && std::ranges::none_of(files_, [&](const auto& file) {
           return ::selabel_partial_match(file.get(), directory.c_str());
         });
}

Expected<void> Labels::restore(const std::string& path, Walk walk) const {
  if (files_.empty()) return {};
  auto start = resolveParent(path);
  RC_TRY(start);
  std::array<char*, 2> roots = {start->data(), nullptr};
  const int flags = FTS_PHYSICAL | FTS_NOCHDIR | (walk.crossFileSystems ? 0 : FTS_XDEV);
  const std::unique_ptr<FTS, int (*)(FTS*)> tree(::fts_open(roots.data(), flags, nullptr),
                                                 ::fts_close);
  if (!tree) return failErrno("cannot label ", quote(path));

  Expected<void> result;
  while (FTSENT* entry = ::fts_read(tree.get())) {
    if (entry->fts_info == FTS_DP) continue;
    if (entry->fts_info == FTS_D && entry->fts_level > 0 && !walk.crossFileSystems &&
        entry->fts_statp->st_dev != entry->fts_parent->fts_statp->st_dev) {
      continue;  // The root of another file system.
    }
    const std::string file = entry->fts_path;
    const bool unread =
        entry->fts_info == FTS_NS || entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR;
    const Expected<void> done = unread
                                    ? failWithCode(entry->fts_errno, "cannot label " + quote(file))
                                    : relabel(file, lookup(file, entry->fts_statp->st_mode));
    if (result) result = done;
    if (entry->fts_info == FTS_D && skipsBelow(file, walk)) ::fts_set(tree.get(), entry, FTS_SKIP);
  }
  return result;
}

std::string contextOf(const std::string& path) {
  OwnedContext context;
  ::lgetfilecon_raw(path.c_str(), context.out());
  return std::string(context.text());
}

Expected<void> relabel(const std::string& path, const std::string& context) {
  if (context.empty() || contextOf(path) == context) return {};
  // Some file systems, such as proc, take all their labels from the policy.
  if (::lsetfilecon_raw(path.c_str(), context.c_str()) == 0 || errno == ENOTSUP) return {};
  return failErrno("cannot label ", quote(path), " as ", quote(context));
}

}  // namespace rc::selinux

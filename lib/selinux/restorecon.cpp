#include <fnmatch.h>
#include <fts.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <sys/xattr.h>

#include <algorithm>
#include <climits>
#include <cstdlib>

#include "language/dialect.h"
#include "selinux/app_labels.h"
#include "selinux/labels.h"
#include "support/paths.h"

namespace rc::selinux {
namespace {

/// Until the user has unlocked the device, the names in these are gibberish.
constexpr const char* kCredentialEncrypted[] = {"/data/system_ce/*", "/data/misc_ce/*",
                                                "/data/vendor_ce/*"};
/// vold gives each of these its user's level.
constexpr const char* kUserProfiles = "/data/misc/profiles/cur/*";

struct DigestKeeping {
  int firstApi;
  const char* attribute;
  bool inEachDirectory;  ///< Rather than one of all the contexts, at the top.
};

constexpr DigestKeeping kDigestKeepings[] = {{29, "security.sehash", true},
                                             {21, "security.restorecon_last", false}};

bool matchesPath(const char* pattern, const std::string& path) {
  return ::fnmatch(pattern, path.c_str(), FNM_PATHNAME) == 0;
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

/// Null for a tree that each boot makes anew.
const DigestKeeping* digestKeepingOf(const std::string& top, int api) {
  struct statfs disk {};
  if (top == "/sys" || top.starts_with("/sys/") || ::statfs(top.c_str(), &disk) != 0 ||
      disk.f_type == RAMFS_MAGIC || disk.f_type == TMPFS_MAGIC) {
    return nullptr;
  }
  const auto* found = std::ranges::find_if(
      kDigestKeepings, [&](const DigestKeeping& keeping) { return api >= keeping.firstApi; });
  return found == std::end(kDigestKeepings) ? nullptr : found;
}

/// One walk over a tree.
class Restorecon {
 public:
  Restorecon(const Labels& labels, int api, std::string top, Walk walk)
      : labels_(labels),
        api_(api),
        top_(std::move(top)),
        walk_(walk),
        keeping_(walk.recursive ? digestKeepingOf(top_, api_) : nullptr) {}

  Expected<void> run() {
    std::array<char*, 2> roots = {top_.data(), nullptr};
    const int flags = FTS_PHYSICAL | FTS_NOCHDIR | (walk_.crossFileSystems ? 0 : FTS_XDEV);
    const std::unique_ptr<FTS, int (*)(FTS*)> tree(::fts_open(roots.data(), flags, nullptr),
                                                   ::fts_close);
    if (!tree) return failErrno("cannot label ", quote(top_));
    while (FTSENT* entry = ::fts_read(tree.get())) {
      const std::string path = entry->fts_path;
      switch (entry->fts_info) {
        case FTS_D:
          if (!enter(*entry, path)) ::fts_set(tree.get(), entry, FTS_SKIP);
          break;
        case FTS_DP: leave(*entry); break;
        // The policy hides some files from init for good, so these do not hold the digests back.
        case FTS_NS:
        case FTS_DNR:
        case FTS_ERR: note(failWithCode(entry->fts_errno, "cannot label " + quote(path))); break;
        default: label(path, entry->fts_statp->st_mode);
      }
    }
    return result_;
  }

 private:
  /// Says whether to go below it.
  bool enter(const FTSENT& entry, const std::string& path) {
    digests_.resize(entry.fts_level);
    std::optional<Digest>& digest = digests_.emplace_back();
    if (entry.fts_level > 0 && !walk_.crossFileSystems &&
        entry.fts_statp->st_dev != entry.fts_parent->fts_statp->st_dev) {
      return false;  // The root of another file system.
    }
    // A tree that is left out gets no digest, or whoever comes to label it later would skip it.
    const bool descends = goesBelow(path);
    if (descends && keeping_ && !holdsApplicationData(path)) {
      digest = keeping_->inEachDirectory ? labels_.digestBelow(path)
               : entry.fts_level == 0    ? labels_.digest()
                                         : std::nullopt;
    }
    if (digest && !walk_.force && keptDigest(path) == digest) {
      digest.reset();
      return false;
    }
    if (!walk_.recursive || walk_.applicationData || !matchesPath(kUserProfiles, path))
      label(path, entry.fts_statp->st_mode);
    return descends;
  }

  void leave(const FTSENT& entry) const {
    const std::optional<Digest>& digest = digests_[entry.fts_level];
    // Where it cannot be kept, the next walk merely takes longer.
    if (digest && allLabelled_)
      ::lsetxattr(entry.fts_path, keeping_->attribute, digest->data(), digest->size(), 0);
  }

  bool goesBelow(const std::string& directory) const {
    const auto matches = [&](const char* pattern) { return matchesPath(pattern, directory); };
    if (!walk_.recursive || (!walk_.applicationData && holdsApplicationData(directory)))
      return false;
    if (walk_.skipCredentialEncrypted && std::ranges::any_of(kCredentialEncrypted, matches))
      return false;
    // sysfs is huge, and few of its files are named.
    return !directory.starts_with("/sys/") || labels_.hasContextsBelow(directory);
  }

  std::optional<Digest> keptDigest(const std::string& directory) const {
    Digest kept{};
    const ssize_t size =
        ::lgetxattr(directory.c_str(), keeping_->attribute, kept.data(), kept.size());
    return size == std::ssize(kept) ? std::optional(kept) : std::nullopt;
  }

  void label(const std::string& path, mode_t type) {
    Expected<std::string> context = labels_.lookup(path, type);
    if (const auto owner = context->empty() ? std::nullopt : packageOwning(path)) {
      if (!applications_) applications_ = AppLabels::ofImage(api_);
      context = applications_->contextOf(*owner, *context);
    }
    Expected<void> done =
        context ? relabel(path, *context) : failFrom(context.error(), "cannot label ", quote(path));
    allLabelled_ = allLabelled_ && done;
    note(std::move(done));
  }

  void note(Expected<void> step) {
    if (result_) result_ = std::move(step);
  }

  const Labels& labels_;
  int api_;
  std::string top_;
  Walk walk_;
  const DigestKeeping* keeping_;
  /// What each open directory is to keep once its tree is done, by depth.
  std::vector<std::optional<Digest>> digests_;
  std::optional<AppLabels> applications_;
  bool allLabelled_ = true;
  Expected<void> result_;
};

}  // namespace

Expected<void> Labels::restore(const std::string& path, Walk walk) const {
  if (files_.empty()) return {};
  auto top = resolveParent(path);
  RC_TRY(top);
  return Restorecon(*this, api_.value_or(language::kNewestApi), std::move(*top), walk).run();
}

}  // namespace rc::selinux

#include "selinux/labels.h"

#include <fcntl.h>
#include <selinux/label.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>

#include "selinux/compiled_contexts.h"
#include "selinux/owned_context.h"
#include "selinux/security.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::selinux {
namespace {

/// For each partition, in rising rank, the places where its file may be.
constexpr std::array<const char*, 4> kContextFiles[] = {
    {"/system/etc/selinux/plat_file_contexts", "/plat_file_contexts", "/file_contexts.bin",
     "/file_contexts"},
    {"/system_ext/etc/selinux/system_ext_file_contexts", "/system_ext_file_contexts"},
    {"/product/etc/selinux/product_file_contexts", "/product_file_contexts"},
    {"/vendor/etc/selinux/vendor_file_contexts", "/vendor/etc/selinux/nonplat_file_contexts",
     "/vendor_file_contexts", "/nonplat_file_contexts"},
    {"/odm/etc/selinux/odm_file_contexts", "/odm_file_contexts"},
};

/// Android has one digest over all partitions, and libselinux gives one for each. They are mixed so
/// that their order counts, and so that the platform's stays Android's where it is the only one.
template <typename Files, typename Read>
std::optional<Digest> mixDigests(const Files& files, Read read) {
  std::optional<Digest> mixed;
  for (size_t rank = 0; rank < files.size(); ++rank) {
    Digest own{};
    if (!read(files[files.size() - 1 - rank].get(), own)) continue;
    if (!mixed) mixed.emplace();
    for (size_t i = 0; i < own.size(); ++i) (*mixed)[(i + rank) % own.size()] ^= own[i];
  }
  return mixed;
}

Expected<UniqueFd> decompileToMemory(const std::string& path) {
  const auto bytes = readFile(path);
  RC_TRY(bytes);
  const auto lines = decompileContexts(*bytes);
  if (!lines) return failFrom(lines.error(), "cannot load ", quote(path));
  UniqueFd memory(::memfd_create("file_contexts", MFD_CLOEXEC));
  // The policy does not let ueventd examine that, but it may have files in /dev.
  if (struct stat status{}; ::fstat(memory.get(), &status) != 0)
    memory = UniqueFd(::open("/dev", O_TMPFILE | O_RDWR | O_CLOEXEC, 0600));
  if (!memory) return failErrno("cannot load ", quote(path));
  RC_TRY(writeAll(memory.get(), *lines));
  return memory;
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
  // libselinux 3.4 takes no other pointer for a yes.
  const auto* on = reinterpret_cast<const char*>(1);
  for (const std::string& file : files) {
    if (!exists(file)) continue;
    UniqueFd text;
    if (file.ends_with(".bin") && !attempt(assign(text, decompileToMemory(file)), warn)) continue;
    const std::string path = text ? cat("/proc/self/fd/", text.get()) : file;
    const std::array<selinux_opt, 3> options = {
        {{SELABEL_OPT_PATH, path.c_str()}, {SELABEL_OPT_BASEONLY, on}, {SELABEL_OPT_DIGEST, on}}};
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

std::optional<Digest> Labels::digest() const {
  return mixDigests(files_, [](selabel_handle* file, Digest& digest) {
    unsigned char* bytes = nullptr;
    char** paths = nullptr;
    size_t size = 0;
    size_t pathCount = 0;
    if (::selabel_digest(file, &bytes, &size, &paths, &pathCount) != 0) return false;
    std::copy_n(bytes, std::min(size, digest.size()), digest.begin());
    return true;
  });
}

std::optional<Digest> Labels::digestBelow(const std::string& directory) const {
  return mixDigests(files_, [&](selabel_handle* file, Digest& digest) {
    return ::selabel_hash_all_partial_matches(file, directory.c_str(), digest.data());
  });
}

bool Labels::hasContextsBelow(const std::string& directory) const {
  return std::ranges::any_of(files_, [&](const auto& file) {
    return ::selabel_partial_match(file.get(), directory.c_str());
  });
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

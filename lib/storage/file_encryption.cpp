#include "storage/file_encryption.h"

#include <fcntl.h>
#include <ftw.h>
#include <linux/fscrypt.h>
#include <linux/keyctl.h>
#include <sys/ioctl.h>
#include <sys/statfs.h>
#include <sys/syscall.h>

#include <algorithm>
#include <cstdio>
#include <span>

#include "support/files.h"

namespace rc::storage {
namespace {

using Need = DirectoryRule::Need;

constexpr std::string_view kKeyNames = "/data/unencrypted/";

struct ListedDirectory {
  std::string_view name;  ///< Below /data.
  int firstApi;
  Need need = Need::None;
  Key key = Key::Device;
};

/// Any other directory that is directly in /data requires the device's key. Most of these hold
/// directories with keys of their own.
constexpr ListedDirectory kListedDirectories[] = {
    {"lost+found", 23},
    {"user", 23},
    {"data", 24},
    {"media", 24},
    {"misc_ce", 24},
    {"misc_de", 24},
    {"system_ce", 24},
    {"system_de", 24},
    {"user_de", 24},
    {"media/obb", 28, Need::Attempt},
    {"vendor_ce", 28},
    {"vendor_de", 28},
    {"apex", 29},
    {"app-staging", 29},
    {"gsi", 29},
    {"preloads", 29},
    {"per_boot", 29, Need::Require, Key::PerBoot},
    {"rollback", 30, Need::EmptyIfNecessary},
    {"rollback-observer", 30, Need::EmptyIfNecessary},
};

struct Cipher {
  std::string_view name;
  uint8_t mode;
};

/// Only Android's kernels have the modes 126 and 127.
constexpr Cipher kContentsCiphers[] = {{"", FSCRYPT_MODE_AES_256_XTS},
                                       {"aes-256-xts", FSCRYPT_MODE_AES_256_XTS},
                                       {"software", FSCRYPT_MODE_AES_256_XTS},
                                       {"adiantum", FSCRYPT_MODE_ADIANTUM},
                                       {"ice", 127}};
constexpr Cipher kNamesCiphers[] = {{"aes-256-cts", FSCRYPT_MODE_AES_256_CTS},
                                    {"adiantum", FSCRYPT_MODE_ADIANTUM},
                                    {"aes-256-hctr2", FSCRYPT_MODE_AES_256_HCTR2},
                                    {"aes-256-heh", 126}};

Expected<uint8_t> modeOf(std::string_view name, std::span<const Cipher> ciphers) {
  const auto cipher = std::ranges::find(ciphers, name, &Cipher::name);
  if (cipher == ciphers.end()) return fail(quote(name), " is not a mode of encryption");
  return cipher->mode;
}

Expected<void> readPolicyFlag(std::string_view flag, Policy& policy) {
  if (flag == "v1" || flag == "v2") {
    policy.version = flag[1] - '0';
  } else if (flag == "inlinecrypt_optimized") {
    policy.flags |= FSCRYPT_POLICY_FLAG_IV_INO_LBLK_64;
  } else if (flag == "emmc_optimized") {
    policy.flags |= FSCRYPT_POLICY_FLAG_IV_INO_LBLK_32;
  } else if (flag == "dusize_4k") {
    policy.hasSmallUnits = true;
  } else if (!flag.empty() && !flag.starts_with("wrappedkey")) {  // That is for vold alone.
    return fail(quote(flag), " is not a flag of encryption");
  }
  return {};
}

/// The bytes of a struct fscrypt_policy_v1 or fscrypt_policy_v2.
Expected<std::string> encodePolicy(const Policy& policy, std::string_view key, int directory) {
  const bool isFirst = policy.version == 1;
  if (key.size() != (isFirst ? FSCRYPT_KEY_DESCRIPTOR_SIZE : FSCRYPT_KEY_IDENTIFIER_SIZE))
    return fail("a key's name of ", key.size(), " bytes does not suit version ", policy.version);
  std::string bytes = {isFirst ? char{FSCRYPT_POLICY_V1} : char{FSCRYPT_POLICY_V2},
                       static_cast<char>(policy.contentsMode), static_cast<char>(policy.namesMode),
                       static_cast<char>(policy.flags)};
  if (isFirst) return cat(bytes, key);
  struct statfs system {};
  const bool namesUnit =
      policy.hasSmallUnits && ::fstatfs(directory, &system) == 0 && system.f_bsize != 4096;
  constexpr char kLog2Of4096 = 12;
  return cat(bytes, namesUnit ? kLog2Of4096 : '\0', std::string(3, '\0'), key);
}

void emptyDirectory(const std::string& path) {
  constexpr int kMostOpen = 32;
  const auto removeBelow = [](const char* file, const struct stat*, int, FTW* walk) {
    if (walk->level > 0) std::remove(file);
    return 0;
  };
  ::nftw(path.c_str(), removeBelow, kMostOpen, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

Expected<void> setPolicy(const std::string& path, DirectoryRule rule, const Level& level,
                         int firstApi) {
  const auto key = readFile(cat(kKeyNames, rule.key == Key::PerBoot ? "per_boot_ref" : "ref"));
  RC_TRY(key);
  const auto mode = readFile(cat(kKeyNames, "mode"));
  if (!mode && level.alwaysRecordsMode()) return Failure(mode.error());
  const auto policy = parsePolicy(mode.value_or(""), level.hasVersion2Policies() ? firstApi : 0);
  RC_TRY(policy);
  const auto directory = openFile(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
  RC_TRY(directory);
  const auto bytes = encodePolicy(*policy, *key, directory->get());
  RC_TRY(bytes);

  const auto set = [&] {
    return ::ioctl(directory->get(), FS_IOC_SET_ENCRYPTION_POLICY, bytes->data()) == 0;
  };
  if (set()) return {};
  // Android deletes after any failure, though this is the only one that deleting can mend.
  if (rule.need == Need::EmptyIfNecessary && errno == ENOTEMPTY) {
    emptyDirectory(path);
    if (set()) return {};
  }
  return errno == EEXIST ? fail("it has another policy") : failErrno("the kernel refuses");
}

}  // namespace

void startKeySession(const Level& level) {
  if (!level.keyring().empty())
    ::syscall(SYS_keyctl, KEYCTL_GET_KEYRING_ID, KEY_SPEC_SESSION_KEYRING, 1);
}

Expected<void> addKeyring(const Level& level) {
  const std::string name(level.keyring());
  // A second keyring of that name would displace the first, with its keys.
  if (name.empty() ||
      ::syscall(SYS_keyctl, KEYCTL_SEARCH, KEY_SPEC_SESSION_KEYRING, "keyring", name.c_str(), 0) >=
          0 ||
      ::syscall(SYS_add_key, "keyring", name.c_str(), nullptr, 0, KEY_SPEC_SESSION_KEYRING) >= 0)
    return {};
  return failErrno("cannot make the keyring ", quote(name));
}

DirectoryRule inferRule(std::string_view path, const Level& level) {
  if (!consumePrefix(path, "/data/")) return {};
  const auto* listed = std::ranges::find(kListedDirectories, path, &ListedDirectory::name);
  if (listed != std::end(kListedDirectories) && level.api >= listed->firstApi)
    return {listed->need, listed->key};
  return {contains(path, "/") ? Need::None : Need::Require};
}

Expected<Policy> parsePolicy(std::string_view text, int firstApi) {
  auto parts = split(text, ':');
  if (parts.size() > 3) return fail(quote(text), " has more than three parts");
  parts.resize(3);
  const bool isOldDevice = firstApi <= 29;
  Policy policy{.version = isOldDevice ? 1 : 2};
  RC_TRY(assign(policy.contentsMode, modeOf(parts[0], kContentsCiphers)));
  const bool isAdiantum = policy.contentsMode == FSCRYPT_MODE_ADIANTUM;
  if (parts[1].empty()) parts[1] = isAdiantum ? "adiantum" : "aes-256-cts";
  RC_TRY(assign(policy.namesMode, modeOf(parts[1], kNamesCiphers)));
  for (const std::string_view flag : split(parts[2], '+')) RC_TRY(readPolicyFlag(flag, policy));

  const bool padsLittle =
      isOldDevice && policy.version == 1 && policy.namesMode == FSCRYPT_MODE_AES_256_CTS;
  policy.flags |= padsLittle ? FSCRYPT_POLICY_FLAGS_PAD_4 : FSCRYPT_POLICY_FLAGS_PAD_16;
  if (isAdiantum) policy.flags |= FSCRYPT_POLICY_FLAG_DIRECT_KEY;
  return policy;
}

Expected<void> protectDirectory(const std::string& path, DirectoryRule rule, const Level& level,
                                int firstApi) {
  if (rule.need == Need::None) return {};
  const auto done = setPolicy(path, rule, level, firstApi);
  if (done || rule.need == Need::Attempt) return {};
  // Without a code, since a missing file is no small matter here.
  return fail("cannot encrypt ", quote(path), ": ", done.error().message);
}

}  // namespace rc::storage

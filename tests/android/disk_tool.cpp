// Does, within a test image, what vold and Android's first stage do with keys and devices.
//
//   disk_tool key v1|v2 LETTER   adds a key made of that letter, and prints its name
//   disk_tool policy DIRECTORY   prints its version, modes, flags and whose key it has
//   disk_tool map NAME DEVICE    maps all of a device under that name

#include <fcntl.h>
#include <linux/fscrypt.h>
#include <linux/keyctl.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include <cstdio>

#include "storage/device_mapper.h"
#include "storage/superblock.h"
#include "support/files.h"

namespace rc {
namespace {

template <size_t size>
std::string bytesOf(const uint8_t (&bytes)[size]) {
  return {reinterpret_cast<const char*>(bytes), size};
}

/// Like vold, it only looks for the keyring, which is init's to make.
Expected<std::string> addSessionKey(char letter) {
  const long keyring =
      ::syscall(SYS_keyctl, KEYCTL_SEARCH, KEY_SPEC_SESSION_KEYRING, "keyring", "fscrypt", 0);
  if (keyring < 0) return failErrno("there is no keyring");
  fscrypt_key key{.size = FSCRYPT_MAX_KEY_SIZE};
  // XTS refuses a key whose halves are equal.
  std::memset(key.raw, letter, sizeof key.raw / 2);
  std::string description = FSCRYPT_KEY_DESC_PREFIX;
  for (int i = 0; i < FSCRYPT_KEY_DESCRIPTOR_SIZE; ++i)
    description += cat(letter / 16, letter % 16);
  if (::syscall(SYS_add_key, "logon", description.c_str(), &key, sizeof key, keyring) < 0)
    return failErrno("cannot add the key");
  return std::string(FSCRYPT_KEY_DESCRIPTOR_SIZE, letter);
}

Expected<std::string> addFileSystemKey(char letter) {
  const auto data = openFile("/data", O_RDONLY);
  RC_TRY(data);
  fscrypt_add_key_arg header{};
  header.key_spec.type = FSCRYPT_KEY_SPEC_TYPE_IDENTIFIER;
  header.raw_size = FSCRYPT_MAX_KEY_SIZE;
  std::string request(sizeof header + header.raw_size, letter);
  std::memcpy(request.data(), &header, sizeof header);
  if (::ioctl(data->get(), FS_IOC_ADD_ENCRYPTION_KEY, request.data()) != 0)
    return failErrno("cannot add the key");
  std::memcpy(&header, request.data(), sizeof header);
  return bytesOf(header.key_spec.u.identifier);
}

Expected<std::string> describePolicy(const std::string& path) {
  const auto directory = openFile(path, O_RDONLY);
  RC_TRY(directory);
  fscrypt_get_policy_ex_arg answer{.policy_size = sizeof answer.policy};
  if (::ioctl(directory->get(), FS_IOC_GET_ENCRYPTION_POLICY_EX, &answer) != 0)
    return cat(path, errno == ENODATA ? " plain\n" : " unknown\n");
  const fscrypt_policy_v1& common = answer.policy.v1;
  const bool isFirst = common.version == FSCRYPT_POLICY_V1;
  const std::string key = isFirst ? bytesOf(common.master_key_descriptor)
                                  : bytesOf(answer.policy.v2.master_key_identifier);
  const char* owner = "another";
  for (const char* name : {"ref", "per_boot_ref"}) {
    if (readFile(cat("/data/unencrypted/", name)).value_or("") == key) owner = name;
  }
  return cat(path, isFirst ? " v1" : " v2", " modes=", int{common.contents_encryption_mode}, '/',
             int{common.filenames_encryption_mode}, " flags=", int{common.flags}, ' ', owner, '\n');
}

Expected<std::string> mapWhole(const std::string& name, const std::string& device) {
  const auto size = storage::sizeOfDevice(device);
  RC_TRY(size);
  return storage::createMapping(name, {"linear", *size / 512, device + " 0"});
}

Expected<std::string> carryOut(const std::vector<std::string>& words) {
  if (words.size() == 2 && words[0] == "policy") return describePolicy(words[1]);
  if (words.size() == 3 && words[0] == "map") return mapWhole(words[1], words[2]);
  if (words.size() != 3 || words[0] != "key") return fail("there is no such request");
  return words[1] == "v1" ? addSessionKey(words[2][0]) : addFileSystemKey(words[2][0]);
}

}  // namespace
}  // namespace rc

int main(int argc, char** argv) {
  const auto answer = rc::carryOut({argv + 1, argv + argc});
  if (answer) return rc::writeAll(STDOUT_FILENO, *answer) ? 0 : 1;
  std::fprintf(stderr, "%s\n", answer.error().message.c_str());
  return 1;
}

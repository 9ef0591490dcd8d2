#pragma once

#include <cstdint>
#include <string>

#include "storage/level.h"
#include "support/expected.h"

/// Init's part of file-based encryption. Vold makes the keys, and leaves their names in files.
namespace rc::storage {

/// Gives this process a session keyring, which all that it starts will share.
void startKeySession(const Level& level);
/// Adds the keyring in which vold will put its keys, if the level has one.
Expected<void> addKeyring(const Level& level);

enum class Key { Device, PerBoot };

struct DirectoryRule {
  enum class Need { None, Attempt, Require, EmptyIfNecessary };

  Need need = Need::None;
  Key key = Key::Device;
};

/// For a `mkdir` that does not say, at a level that goes by a list of names.
DirectoryRule inferRule(std::string_view path, const Level& level);

struct Policy {
  int version = 1;
  uint8_t contentsMode = 0;
  uint8_t namesMode = 0;
  uint8_t flags = 0;
  bool hasSmallUnits = false;  ///< Data is encrypted 4 KiB at a time, whatever the block size.
};

/// Reads CONTENTS[:NAMES[:FLAG+...]]. The defaults depend on the level that the device came with.
Expected<Policy> parsePolicy(std::string_view text, int firstApi);

/// Gives a directory its policy, or checks that it has it.
Expected<void> protectDirectory(const std::string& path, DirectoryRule rule, const Level& level,
                                int firstApi);

}  // namespace rc::storage

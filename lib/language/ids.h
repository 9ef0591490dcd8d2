#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "support/string_map.h"

namespace rc::language {

/// A user or group id. Init looks both up among the users, so one type serves.
enum class Id : uint32_t { Root = 0, Invalid = UINT32_MAX };

/// The names that getpwnam knows on a device.
class Ids {
 public:
  explicit Ids(int api);

  /// Adds the entries of a passwd or group file.
  void addFile(std::string_view text);
  void add(std::string_view name, Id id) { named_.emplace(name, id); }

  /// Says that the partitions' own files are not at hand, so that any name with a partition's
  /// prefix, such as vendor_foo, may well exist. Such names then decode to an arbitrary id.
  void assumePartitionNames() { assumePartitionNames_ = true; }

  /// Reads a word as init does: a name if it starts with a letter, else whatever number it starts
  /// with, which is 0 if there is none.
  std::optional<Id> decode(std::string_view word) const;

  /// Whether `word` is a name that only a running device resolves, such as u0_a12.
  bool isAppName(std::string_view word) const { return appId(word).has_value(); }

  /// The levels at which a name is built in, in words, if there are any.
  static std::optional<std::string> levelsOf(std::string_view name);
  std::optional<std::string_view> closestName(std::string_view word) const;

 private:
  std::optional<Id> oemId(std::string_view name) const;
  std::optional<Id> appId(std::string_view name) const;

  int api_;
  bool assumePartitionNames_ = false;
  StringMap<Id> named_;
};

}  // namespace rc::language

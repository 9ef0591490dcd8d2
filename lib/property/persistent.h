#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "property/rules.h"
#include "support/expected.h"

namespace rc::property {

/// The properties that outlive a boot, in Android's file and format.
class PersistentStore {
 public:
  struct Loaded {
    std::vector<Setting> settings;      ///< To be set, in this order.
    std::vector<std::string> problems;  ///< To be logged.
  };

  explicit PersistentStore(std::string directory = "/data/property");

  static bool keeps(std::string_view name);

  /// Reads what earlier boots stored. Each next_boot.NAME becomes NAME.
  Loaded load();

  /// On success the setting is on the disk. The file is always the old one or the new one, whole.
  Expected<void> store(const Setting& setting);

 private:
  using Settings = std::vector<Setting>;
  using Problems = std::vector<std::string>;

  Expected<std::optional<Settings>> readFile(Problems& problems) const;
  Expected<void> setAside(const Error& why, Problems& problems) const;
  Settings readLegacyFiles(Problems& problems) const;
  void removeTemporaries() const;
  Expected<void> refresh(Problems& problems);
  Expected<void> write(Settings settings);

  std::string directory_;
  std::string path_;
  Settings settings_;    ///< As last read or written: the fallback if the file is lost.
  bool synced_ = false;  ///< This store wrote exactly `settings_`, and saw it reach the disk.
  Settings legacy_;      ///< Whose files go once the new file holds them.
  /// The file still stages values that this boot has applied. They must not undo a later set.
  bool stagingUnwritten_ = false;
};

}  // namespace rc::property

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "property/generation.h"
#include "property/paths.h"
#include "support/expected.h"

namespace rc::property {

/// The properties that outlive a boot, in the files and format of one generation.
class PersistentStore {
 public:
  struct Loaded {
    std::vector<Setting> settings;      ///< To be set, in this order.
    std::vector<std::string> problems;  ///< To be logged.
  };

  explicit PersistentStore(std::string directory = kPersistentDirectory,
                           Generation generation = {});

  /// Reads what earlier boots stored. Each next_boot.NAME becomes NAME.
  Loaded load();

  /// On success the setting is on the disk. The file is always the old one or the new one, whole.
  Expected<void> store(const Setting& setting);

 private:
  using Settings = std::vector<Setting>;
  using Problems = std::vector<std::string>;

  Expected<std::optional<Settings>> readFile(Problems& problems) const;
  Expected<void> setAside(const Error& why, Problems& problems) const;
  Expected<void> unpack(Settings& settings, Problems& problems) const;
  Loaded loadFiles() const;
  void removeTemporaries() const;
  Expected<void> refresh(Problems& problems);
  Expected<void> write(Settings settings);

  Generation generation_;
  std::string directory_;
  std::string path_;
  Settings settings_;    ///< As last read or written: the fallback if the file is lost.
  bool synced_ = false;  ///< This store wrote exactly `settings_`, and saw it reach the disk.
  Settings legacy_;      ///< Whose files go once the new file holds them.
  /// The file still stages values that this boot has applied. They must not undo a later set.
  bool stagingUnwritten_ = false;
};

}  // namespace rc::property

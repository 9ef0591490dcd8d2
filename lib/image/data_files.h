#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "language/ids.h"
#include "property/rules.h"

/// The small line-based files that lie beside scripts.
namespace rc::image {

/// A file's text, however it was saved.
Expected<std::string> readText(const std::string& path);

/// The lines, trimmed, that are neither empty nor comments.
std::vector<std::string_view> contentLines(std::string_view text);

/// The NAME=VALUE lines of a .prop file. Its imports are not followed.
std::vector<property::Setting> readSettings(std::string_view text);

/// Adds the [AID_NAME] sections of a config.fs.
void addFsConfig(std::string_view text, language::Ids& ids);

/// The device's paths of the blobs in a proprietary-files.txt.
std::vector<std::string> readBlobList(std::string_view text);

struct FstabEntry {
  std::string mountPoint;
  bool writable;
  bool fullDiskEncryption;  ///< From the first boot on.
};

std::vector<FstabEntry> readFstab(std::string_view text);

}  // namespace rc::image

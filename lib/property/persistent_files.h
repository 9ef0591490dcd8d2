#pragma once

#include <string>
#include <vector>

#include "property/generation.h"

/// The layout up to API 27: a file for each property, which has its name and holds its value.
namespace rc::property {

/// Each persist.* file that the generation trusts, whole. The others are added to `problems`.
std::vector<Setting> readPropertyFiles(const std::string& directory, Generation generation,
                                       std::vector<std::string>& problems);

/// On success the setting is on the disk. The file is always the old one or the new one, whole.
Expected<void> writePropertyFile(const std::string& directory, const Setting& setting);

Expected<void> syncDirectory(const std::string& path);

}  // namespace rc::property

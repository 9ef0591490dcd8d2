#pragma once

#include <optional>
#include <span>

#include "image/root.h"

/// How an image's API level is told from its files.
namespace rc::image {

struct LevelRange {
  int first;
  int last;

  bool holds(int api) const { return api >= first && api <= last; }
  bool operator==(const LevelRange&) const = default;
};

std::optional<int> declaredLevel(const Root& root);
std::optional<int> declaredVendorLevel(const Root& root);

/// The levels that a ramdisk's /init.rc fits. Old ramdisks declare none, and /system, which does,
/// is mounted by that very script. Releases that share their init cannot be told apart.
std::optional<LevelRange> levelsOfRamdisk(const Root& root);

/// The declared level, or else the last that the ramdisk fits.
std::optional<int> findLevel(const Root& root);

/// Says so if the image has a build.prop from which no level can be read, and why.
std::optional<std::string> doubtAboutLevel(const Root& root);

/// The files in which levels are declared.
std::span<const std::string_view> levelFiles();

}  // namespace rc::image

#include "cgroups/release.h"

namespace rc::cgroups {
namespace {

constexpr int kFirstApiWithUnifiedGroups = 31;
constexpr int kApiOfChanges = 35;

/// Empty if the image has no such library.
std::string readLibrary(const image::Root& root, std::string_view name) {
  auto bytes = root.read(cat("/system/lib64/", name));
  return bytes ? std::move(*bytes) : root.read(cat("/system/lib/", name)).value_or("");
}

Release::Records recordsOf(const image::Image& image) {
  using Records = Release::Records;
  if (image.dialect().api != kApiOfChanges)
    return image.dialect().api < kApiOfChanges ? Records::Plain : Records::None;
  const std::string reader = readLibrary(image.root, "libcgrouprc.so");
  if (!reader.empty() && !contains(reader, "cgroup.rc")) return Records::None;
  return contains(reader, "ACgroupController_getMaxActivationDepth") ? Records::WithDepth
                                                                     : Records::Plain;
}

}  // namespace

Release Release::of(const image::Image& image) {
  const bool mayIsolate = image.dialect().api >= kApiOfChanges;
  return {.records = recordsOf(image),
          .usesUnified = image.dialect().api >= kFirstApiWithUnifiedGroups,
          .hasSystemAndApps = mayIsolate,
          .isolatesApps = mayIsolate && contains(readLibrary(image.root, "libprocessgroup.so"),
                                                 "%s/system/uid_")};
}

}  // namespace rc::cgroups

#include "vm/process_rules.h"

#include <array>

namespace rc::vm {
namespace {

struct DefaultPath {
  int since;
  std::string_view path;
};

constexpr auto kDefaultPaths = std::to_array<DefaultPath>({
    {36,
     "/product/bin:/apex/com.android.runtime/bin:/apex/com.android.art/bin:"
     "/apex/com.android.virt/bin:/system_ext/bin:/system/bin:/system/xbin:/odm/bin:/vendor/bin:"
     "/vendor/xbin"},
    {30,
     "/product/bin:/apex/com.android.runtime/bin:/apex/com.android.art/bin:/system_ext/bin:"
     "/system/bin:/system/xbin:/odm/bin:/vendor/bin:/vendor/xbin"},
    {29,
     "/sbin:/system/sbin:/product/bin:/apex/com.android.runtime/bin:/system/bin:/system/xbin:"
     "/odm/bin:/vendor/bin:/vendor/xbin"},
    {28, "/sbin:/system/sbin:/system/bin:/system/xbin:/odm/bin:/vendor/bin:/vendor/xbin"},
    {26, "/sbin:/system/sbin:/system/bin:/system/xbin:/vendor/bin:/vendor/xbin"},
    {23, "/sbin:/vendor/bin:/system/sbin:/system/bin:/system/xbin"},
});

}  // namespace

std::string_view ProcessRules::defaultPath() const {
  for (const DefaultPath& each : kDefaultPaths) {
    if (api >= each.since) return each.path;
  }
  return {};
}

}  // namespace rc::vm

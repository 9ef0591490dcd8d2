#include "selinux/vendor_triggers.h"

#include <selinux/selinux.h>

#include <algorithm>

#include "selinux/security.h"

namespace rc::selinux {
namespace {

/// These need no leave from the policy.
constexpr std::string_view kVendorsOwn[] = {"init.svc.vendor.", "ro.vendor.",    "persist.vendor.",
                                            "vendor.",          "init.svc.odm.", "ro.odm.",
                                            "persist.odm.",     "odm.",          "ro.boot."};

/// A property is read from a file that has its context.
bool vendorMayRead(const std::string& context) {
  const security_class_t file = ::string_to_security_class("file");
  const access_vector_t read = file == 0 ? 0 : ::string_to_av_perm(file, "read");
  if (read == 0) return ::security_deny_unknown() == 0;
  av_decision answer{};
  return ::security_compute_av_flags_raw(kVendorInitContext, context.c_str(), file, read,
                                         &answer) == 0 &&
         ((answer.allowed & read) != 0 || (answer.flags & SELINUX_AVD_FLAGS_PERMISSIVE) != 0);
}

}  // namespace

Expected<void> VendorTriggers::check(std::string_view property) const {
  if (std::ranges::any_of(kVendorsOwn, [&](auto prefix) { return property.starts_with(prefix); }))
    return {};
  const std::string context(contexts_.lookup(property).context);
  if (vendorMayRead(context) || ::security_getenforce() == 0) return {};
  return fail("the policy does not let vendor_init read ", quote(property), ", which is ",
              printable(context));
}

}  // namespace rc::selinux

#include "selinux/security.h"

#include <selinux/selinux.h>

#include "selinux/owned_context.h"
#include "support/paths.h"

namespace rc::selinux {
namespace {

struct Decision {
  bool granted;
  bool permissive;
};

/// Asks the kernel directly: libselinux's own check allows everything on a system without
/// /etc/selinux/config, which Android is.
Decision decide(const std::string& source, std::string_view target) {
  const security_class_t kind = ::string_to_security_class("property_service");
  const access_vector_t set = kind == 0 ? 0 : ::string_to_av_perm(kind, "set");
  av_decision decision{};
  const bool granted =
      set == 0 ? ::security_deny_unknown() == 0
               : ::security_compute_av_flags_raw(source.c_str(), std::string(target).c_str(), kind,
                                                 set, &decision) == 0 &&
                     (decision.allowed & set) != 0;
  return {granted, !granted && ((decision.flags & SELINUX_AVD_FLAGS_PERMISSIVE) != 0 ||
                                ::security_getenforce() == 0)};
}

}  // namespace

bool isActive() {
  // Until a policy is loaded, every process is in a context that is just "kernel".
  OwnedContext own;
  return exists(cat(kMountPoint, "/enforce")) && ::getcon_raw(own.out()) == 0 &&
         contains(own.text(), ":");
}

Expected<void> setEnforcing(bool enforcing) {
  if (::security_getenforce() == int{enforcing} || ::security_setenforce(int{enforcing}) == 0)
    return {};
  return failErrno("cannot make SELinux ", enforcing ? "enforcing" : "permissive");
}

Expected<void> setBoolean(const std::string& name, bool value) {
  if (::security_set_boolean(name.c_str(), int{value}) == 0 && ::security_commit_booleans() == 0)
    return {};
  return failErrno("cannot set the SELinux boolean ", quote(name));
}

Expected<void> setOwnContext(const std::string& context) {
  if (::setcon_raw(context.c_str()) == 0) return {};
  return failErrno("cannot change to the context ", quote(context));
}

Expected<void> setExecContext(const std::string& context) {
  if (::setexeccon_raw(context.c_str()) == 0) return {};
  return failErrno("cannot run in the context ", quote(context));
}

Expected<void> setSocketContext(const std::string& context) {
  if (::setsockcreatecon_raw(context.empty() ? nullptr : context.c_str()) == 0) return {};
  return failErrno("cannot make a socket in the context ", quote(context));
}

Expected<std::string> domainOf(const std::string& program) {
  OwnedContext own;
  OwnedContext file;
  OwnedContext next;
  if (::getcon_raw(own.out()) != 0 || ::getfilecon_raw(program.c_str(), file.out()) < 0 ||
      ::security_compute_create_raw(own.get(), file.get(), ::string_to_security_class("process"),
                                    next.out()) != 0) {
    return failErrno("cannot find the SELinux domain of ", quote(program));
  }
  if (next.text() != own.text()) return std::string(next.text());
  return fail("the policy has no transition from ", own.text(), " for ", quote(program),
              ", which is labelled ", file.text(), ": label the file, or give a seclabel");
}

Verdict maySet(const std::string& source, const property::Setting& setting,
               const property::Contexts& contexts) {
  std::string name = setting.name;
  if (property::isControl(name)) {
    // Older policies name only the service, and mean these three messages.
    const bool isOld = name == "ctl.start" || name == "ctl.stop" || name == "ctl.restart";
    if (isOld && decide(source, contexts.lookup("ctl." + setting.value).context).granted)
      return {true};
    name += cat('$', setting.value);
  }
  const std::string_view target = contexts.lookup(name).context;
  const Decision decision = decide(source, target);
  if (decision.granted) return {true};
  return {decision.permissive,
          cat("avc: denied { set } for property=", printable(name), " scontext=", printable(source),
              " tcontext=", printable(target),
              " tclass=property_service permissive=", int{decision.permissive})};
}

}  // namespace rc::selinux

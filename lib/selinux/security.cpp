#include "selinux/security.h"

#include <selinux/selinux.h>

#include "selinux/owned_context.h"
#include "support/paths.h"

namespace rc::selinux {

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

}  // namespace rc::selinux

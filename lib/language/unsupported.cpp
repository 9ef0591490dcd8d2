#include "language/unsupported.h"

#include <cerrno>

namespace rc::language {

Failure unsupported(std::string_view what, std::string_view lacking) {
  return Failure(Error{cat(what, " is not supported: rcexec has no ", lacking), ENOTSUP});
}

Expected<void> checkSupport(Op op, const Arguments& arguments) {
  const auto lacks = [&](std::string_view lacking, std::string_view outcome) {
    return unsupported(quote(arguments[0]), cat(lacking, ", so ", outcome));
  };
  switch (op) {
    case Op::RemountUserdata: return lacks("userspace reboot", "/data stays as it is");
    case Op::VerityLoadState: return lacks("verified boot", "'verity-logging' is never triggered");
    case Op::VerityUpdateState: return lacks("verified boot", "partition.*.verified is not set");
    case Op::Powerctl: return checkPowerSupport(arguments[1]);
    case Op::Setprop:
      return arguments[1] == "sys.powerctl" ? checkPowerSupport(arguments[2]) : Expected<void>();
    default: return {};
  }
}

Expected<void> checkPowerSupport(std::string_view command) {
  const auto parts = split(command, ',');
  if (parts.size() < 2 || parts[0] != "reboot" || parts[1] != "userspace") return {};
  return Failure(Error{"a userspace reboot is not supported", ENOTSUP});
}

}  // namespace rc::language

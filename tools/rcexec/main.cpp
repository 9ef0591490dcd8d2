#include <algorithm>

#include "linux/errands.h"
#include "linux/init.h"
#include "linux/invocation.h"
#include "property/toolbox.h"
#include "rcexec/session.h"
#include "ueventd/daemons.h"

namespace rc::tools {
namespace {

std::optional<int> runApplet(std::string_view name, std::span<const std::string> arguments) {
  if (name == "getprop") return property::getpropMain(arguments);
  if (name == "setprop") return property::setpropMain(arguments);
  if (name == "start") return property::startMain(arguments);
  if (name == "stop") return property::stopMain(arguments);
  if (name == "ueventd") return ueventd::ueventdMain(arguments);
  if (name == "watchdogd") return ueventd::watchdogdMain(arguments);
  if (name == "vendor_init") return os::vendorInitMain();
  return std::nullopt;
}

}  // namespace
}  // namespace rc::tools

int main(int argc, char** argv) {
  const std::string_view path = argc > 0 ? argv[0] : "";
  const std::vector<std::string> arguments(argv + std::min(argc, 1), argv + argc);
  if (const auto status = rc::tools::runApplet(path.substr(path.rfind('/') + 1), arguments))
    return *status;
  if (rc::os::isInvokedAsInit(arguments))
    rc::os::runAsInit(rc::os::InitArguments::parse(arguments));

  const auto request = rc::tools::readRequest(argc, argv);
  if (!request) return rc::Unusable;
  const auto status = *request ? rc::tools::serve(**request) : rc::Failure(request->error());
  return status ? *status : rc::giveUp("rcexec", status.error());
}

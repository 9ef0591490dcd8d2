#include "linux/usb_watch.h"

#include "support/files.h"
#include "support/paths.h"

namespace rc::os {

std::optional<property::Setting> UsbWatch::start() {
  const std::string folder = "/sys/class/udc";
  // A kernel without gadgets comes here at every turn, so it is spared the making of an error.
  const auto controllers = exists(folder) ? entriesOf(folder) : std::vector<DirectoryEntry>();
  isMissing_ = controllers.empty();
  isDue_ = false;
  if (isMissing_) return std::nullopt;
  return property::Setting{"sys.usb.controller", controllers.front().name};
}

}  // namespace rc::os

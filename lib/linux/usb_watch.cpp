#include "linux/usb_watch.h"

#include <algorithm>

#include "support/files.h"

namespace rc::os {

std::optional<property::Setting> UsbWatch::start(Instant now) {
  constexpr Duration kShortestPause = std::chrono::milliseconds(200);
  const auto controllers = listDirectory("/sys/class/udc");
  const bool found = controllers && !controllers->empty();
  next_ = found ? kNever : now + kShortestPause;
  if (!found) return std::nullopt;
  return property::Setting{"sys.usb.controller", controllers->front().name};
}

std::optional<property::Setting> UsbWatch::look(Instant now, Instant& deadline) {
  if (now >= next_) return start(now);
  deadline = std::min(deadline, next_);
  return std::nullopt;
}

}  // namespace rc::os

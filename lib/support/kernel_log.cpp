#include "support/kernel_log.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "support/files.h"

namespace rc {

Expected<UniqueFd> openKernelLog() {
  auto log = openFile("/dev/kmsg", O_WRONLY);
  // Up to Android 7 the policy lets init and ueventd write only to a node of their own by this
  // name.
  constexpr const char* kOwnNode = "/dev/__kmsg__";
  if (log || log.error().code != EACCES || ::mknod(kOwnNode, S_IFCHR | 0600, makedev(1, 11)) != 0)
    return log;
  log = openFile(kOwnNode, O_WRONLY);
  ::unlink(kOwnNode);
  return log;
}

}  // namespace rc

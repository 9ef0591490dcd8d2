#include "linux/sockets.h"

#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "linux/file_commands.h"
#include "selinux/security.h"

namespace rc::os {
namespace {

/// Calls bind or connect.
Expected<void> attach(int (*call)(int, const sockaddr*, socklen_t), const UniqueFd& socket,
                      const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.size() >= sizeof address.sun_path) return failWithCode(ENAMETOOLONG, quote(path));
  path.copy(address.sun_path, path.size());
  if (socket &&
      call(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0)
    return {};
  return failErrno(quote(path));
}

Expected<void> configure(const UniqueFd& socket, const language::SocketConfig& config,
                         Habitat habitat) {
  const std::string path = socketPath(config.name);
  const int on = 1;
  if (config.passCredentials &&
      ::setsockopt(socket.get(), SOL_SOCKET, SO_PASSCRED, &on, sizeof on) != 0) {
    return failErrno("SO_PASSCRED");
  }
  // Nobody may reach the socket before it has its owner and mode.
  const mode_t usualMask = ::umask(0777);
  const auto bound = attach(::bind, socket, path);
  ::umask(usualMask);
  RC_TRY(bound);
  RC_TRY(changeOwner(path, config.user, config.group, habitat));
  RC_TRY(changeMode(path, config.mode));
  if (config.listen && ::listen(socket.get(), INT32_MAX) != 0) return failErrno("listen");
  return {};
}

}  // namespace

std::string socketPath(std::string_view name) { return cat("/dev/socket/", name); }

Expected<UniqueFd> createSocket(const language::SocketConfig& config, Habitat habitat,
                                const std::string& context, const selinux::Labels& labels) {
  const std::string path = socketPath(config.name);
  if (!context.empty()) RC_TRY(selinux::setSocketContext(context));
  UniqueFd socket(::socket(AF_UNIX, config.type | SOCK_CLOEXEC, 0));
  const int error = errno;
  if (!context.empty()) RC_TRY(selinux::setSocketContext(""));
  if (!socket) return failWithCode(error, "cannot make the socket " + quote(config.name));
  const auto fileContext = labels.forNew(path, S_IFSOCK);
  ::unlink(path.c_str());
  if (const auto ready = configure(socket, config, habitat); !ready) {
    ::unlink(path.c_str());
    return failFrom(ready.error(), "cannot make the socket ", quote(config.name));
  }
  return socket;
}

Expected<UniqueFd> connectToSocket(std::string_view name) {
  UniqueFd socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  RC_TRY(attach(::connect, socket, socketPath(name)));
  return socket;
}

}  // namespace rc::os

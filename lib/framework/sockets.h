#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "framework/ids.h"
#include "support/clock.h"
#include "support/expected.h"
#include "support/unique_fd.h"

namespace rc::framework {

/// Where a Unix socket is: a path, or @ and a name in the abstract namespace.
struct Address {
  std::string name;
  int type;  ///< SOCK_STREAM or SOCK_SEQPACKET.
};

Expected<UniqueFd> listenAt(const Address& address);

/// Keeps trying for as long as `patience` while nothing listens there yet.
Expected<UniqueFd> connectTo(const Address& address, Duration patience = {});

/// Listens on the stream socket that init passed as ANDROID_SOCKET_`name`.
Expected<UniqueFd> listenOnInitSocket(std::string_view name);

/// Removes every ANDROID_SOCKET_* variable, for a process whose children get none of those sockets.
void forgetInitSockets();

Expected<Credentials> peerOf(int socket);

}  // namespace rc::framework

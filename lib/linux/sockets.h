#pragma once

#include "language/service_config.h"
#include "linux/habitat.h"
#include "selinux/labels.h"
#include "support/expected.h"
#include "support/unique_fd.h"

/// The sockets in /dev/socket.
namespace rc::os {

std::string socketPath(std::string_view name);

/// An empty `context` is init's own.
Expected<UniqueFd> createSocket(const language::SocketConfig& config, Habitat habitat,
                                const std::string& context = {},
                                const selinux::Labels& labels = {});
Expected<UniqueFd> connectToSocket(std::string_view name);

}  // namespace rc::os

#pragma once

#include <span>
#include <vector>

#include "support/expected.h"
#include "support/unique_fd.h"

namespace rc {

/// Sends one byte with up to four descriptors over a Unix socket. It neither blocks nor signals.
Expected<void> sendDescriptors(const UniqueFd& socket, std::span<const int> fds);

/// Waits for such a message. It may carry none.
Expected<std::vector<UniqueFd>> receiveDescriptors(const UniqueFd& socket);

}  // namespace rc

#pragma once

#include <utility>

#include "framework/words.h"
#include "support/expected.h"
#include "support/unique_fd.h"

// What stands in for Binder here: SOCK_SEQPACKET packets of words, each ended by a NUL.
// An answer is "ok" and its lines, or "error" and the reason.

namespace rc::framework {

constexpr size_t kLargestMessage = size_t{128} << 10;

struct Message {
  Words words;
  UniqueFd fd;  ///< The descriptor that came with it, if any.
};

/// The two ends of a new connection.
Expected<std::pair<UniqueFd, UniqueFd>> makeChannel();

/// Never blocks: a peer that has stopped reading is an error.
Expected<void> sendMessage(int socket, const Words& words, int fd = -1);

/// A message has at least one word. Fails with ECONNRESET once the peer has closed.
Expected<Message> receiveMessage(int socket);

/// An answer that is too large for a message is sent as an error.
Expected<void> sendAnswer(int socket, const Expected<Words>& answer, int fd = -1);

/// Sends a request and waits for its answer, which is returned without the "ok".
Expected<Message> roundTrip(int socket, const Words& request);

}  // namespace rc::framework

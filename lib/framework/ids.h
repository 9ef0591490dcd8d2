#pragma once

#include <sys/types.h>

#include <string_view>
#include <vector>

#include "framework/words.h"
#include "property/access.h"
#include "support/expected.h"

namespace rc::framework {

constexpr uid_t kRootUid = 0;
constexpr uid_t kSystemUid = 1000;
constexpr uid_t kShellUid = 2000;
constexpr uid_t kFirstAppUid = 10000;

using property::Credentials;

inline bool isRootOrSystem(const Credentials& peer) {
  return peer.uid == kRootUid || peer.uid == kSystemUid;
}

/// The pid, uid and gid, as they lead a message that speaks for another process.
constexpr size_t kCredentialWords = 3;
Words describe(const Credentials& peer);
Expected<Credentials> parseCredentials(const Words& message);

/// Refuses all but root, system and the shell.
Expected<void> requireOperator(const Credentials& caller);

/// A uid or gid. -1, which the kernel takes for "leave it as it is", is not one.
Expected<id_t> parseId(std::string_view text);

/// Ids between commas.
Expected<std::vector<id_t>> parseIds(std::string_view text);

}  // namespace rc::framework

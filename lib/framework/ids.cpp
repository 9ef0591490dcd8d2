#include "framework/ids.h"

namespace rc::framework {

Words describe(const Credentials& peer) { return {cat(peer.pid), cat(peer.uid), cat(peer.gid)}; }

Expected<Credentials> parseCredentials(const Words& message) {
  if (message.size() >= kCredentialWords) {
    const auto pid = parseInt(message[0]);
    const auto uid = parseInt(message[1], 0, UINT32_MAX);
    const auto gid = parseInt(message[2], 0, UINT32_MAX);
    if (pid && uid && gid) {
      return Credentials{static_cast<pid_t>(*pid), static_cast<uid_t>(*uid),
                         static_cast<gid_t>(*gid)};
    }
  }
  return fail("the message does not begin with a pid, a uid and a gid");
}

Expected<void> requireOperator(const Credentials& caller) {
  if (isRootOrSystem(caller) || caller.uid == kShellUid) return {};
  return fail("uid ", caller.uid, " may not do that: only root, system and shell may");
}

Expected<id_t> parseId(std::string_view text) {
  const auto id = parseInt(text, 0);
  if (!id) return fail(quote(text), " is not an id from 0 to ", INT32_MAX);
  return static_cast<id_t>(*id);
}

Expected<std::vector<id_t>> parseIds(std::string_view text) {
  std::vector<id_t> ids;
  for (const std::string_view piece : split(text, ',')) {
    const auto id = parseId(piece);
    if (!id) return Failure(id.error());
    ids.push_back(*id);
  }
  return ids;
}

}  // namespace rc::framework

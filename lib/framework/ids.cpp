#include "framework/ids.h"

namespace rc::framework {

Expected<void> requireOperator(const Credentials& caller) {
  if (caller.isRootOrSystem() || caller.uid == kShellUid) return {};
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

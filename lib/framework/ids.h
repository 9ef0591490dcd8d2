#pragma once

#include <sys/types.h>

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "support/expected.h"

namespace rc::framework {

constexpr uid_t kRootUid = 0;
constexpr uid_t kSystemUid = 1000;
constexpr uid_t kShellUid = 2000;
constexpr uid_t kFirstAppUid = 10000;

/// Who is at the other end of a connection.
struct Credentials {
  pid_t pid;
  uid_t uid;
  gid_t gid;

  bool isRootOrSystem() const { return uid == kRootUid || uid == kSystemUid; }

  /// Each user of a device has its own 100,000 ids, laid out alike.
  bool isApp() const { return uid % 100000 >= kFirstAppUid; }
};

/// Refuses all but root, system and the shell.
Expected<void> requireOperator(const Credentials& caller);

/// A uid or gid. -1, which the kernel takes for "leave it as it is", is not one.
Expected<id_t> parseId(std::string_view text);

/// Ids between commas.
Expected<std::vector<id_t>> parseIds(std::string_view text);

}  // namespace rc::framework

#pragma once

#include <sys/resource.h>

#include <optional>
#include <string>
#include <vector>

#include "framework/ids.h"
#include "framework/words.h"

namespace rc::framework {

/// Bit n stands for capability n.
struct Capabilities {
  uint64_t permitted = 0;
  uint64_t effective = 0;
};

struct ResourceLimit {
  int resource;
  rlimit limit;
};

/// Who a child of zygote becomes.
struct Identity {
  uid_t uid;
  gid_t gid;
  std::vector<gid_t> groups;
  Capabilities capabilities;
  std::vector<ResourceLimit> limits;
};

struct SpawnRequest {
  std::optional<uid_t> uid;
  std::optional<gid_t> gid;
  std::optional<std::vector<gid_t>> groups;
  std::optional<Capabilities> capabilities;
  std::vector<ResourceLimit> limits;
  std::optional<std::string> niceName;
  std::string entry;  ///< Where Android has the name of a class.
  Words arguments;
};

Expected<SpawnRequest> parseSpawnRequest(const Words& arguments);

/// The requests that start no process. Each is one option, alone.
enum class Query { AbiList, Pid, BootCompleted, Preload };

std::optional<Query> queryOf(const Words& arguments);

/// The identity that `peer` gets for its request, or why it may not have it.
Expected<Identity> authorise(const SpawnRequest& request, const Credentials& peer,
                             bool factoryTest);

}  // namespace rc::framework

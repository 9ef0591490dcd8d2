#pragma once

#include <chrono>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "language/fault.h"
#include "language/keywords.h"
#include "language/operands.h"
#include "property/rules.h"

namespace rc::language {

struct SocketConfig {
  std::string name;
  int type;  ///< SOCK_STREAM and the like.
  bool passCredentials;
  bool listen;
  uint32_t mode;
  Id user;
  Id group;
  std::string label;
};

struct FileConfig {
  std::string path;
  bool read;
  bool write;
};

struct ResourceLimit {
  static ResourceLimit of(const Arguments& arguments);

  int resource;
  uint64_t soft;
  uint64_t hard;
};

struct IoPriority {
  int ioClass;
  int level;
};

struct MemoryLimits {
  std::optional<int64_t> bytes;
  std::optional<int64_t> softBytes;
  std::optional<int64_t> percent;
  std::optional<int64_t> swappiness;
  std::string property;

  bool any() const { return bytes || softBytes || percent || swappiness || !property.empty(); }
};

/// How a service's process is set up.
struct ProcessConfig {
  std::optional<Id> user;
  Id group = Id::Root;
  std::vector<Id> extraGroups;
  std::optional<uint64_t> capabilities;
  std::string label;

  std::optional<std::string> console;  ///< A name under /dev, or empty for the boot console.
  bool stdioToKmsg = false;
  std::vector<property::Setting> environment;
  std::vector<SocketConfig> sockets;
  std::vector<FileConfig> files;
  bool sharedKallsyms = false;

  bool newPidNamespace = false;
  bool newMountNamespace = false;
  std::optional<std::string> networkNamespace;

  int priority = 0;
  std::optional<IoPriority> ioPriority;
  std::optional<int> oomScoreAdjust;
  std::vector<ResourceLimit> limits;
  MemoryLimits memory;
  std::vector<std::string> pidFiles;
  std::vector<std::string> taskProfiles;
};

/// What a service's options add up to.
struct ServiceConfig {
  /// Runs one decoded option. The faults are those that depend on the options before it.
  Verdict apply(Op op, const Arguments& arguments, const Dialect& dialect);

  std::vector<std::string> classes = {"default"};
  std::vector<std::string> interfaces;
  std::set<int> keycodes;

  bool disabled = false;
  bool oneshot = false;
  bool overrides = false;
  bool updatable = false;
  bool gentleKill = false;
  bool sigstop = false;
  bool shutdownCritical = false;

  bool critical = false;
  std::chrono::minutes crashWindow{4};
  std::optional<std::string> crashTarget;
  std::optional<std::string> rebootOnFailure;

  std::chrono::seconds restartPeriod{5};
  std::optional<std::chrono::seconds> timeout;

  ProcessConfig process;
};

/// Sets the user and groups that the operands of `user`, `group` or `exec` name.
void applyIds(const Arguments& arguments, ProcessConfig& process);

/// The task profile that does what a `writepid` to this file did. Empty if there is none.
std::string_view taskProfileFor(std::string_view pidFile, const Dialect& dialect);

}  // namespace rc::language

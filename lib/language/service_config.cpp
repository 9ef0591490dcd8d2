#include "language/service_config.h"

#include <algorithm>

namespace rc::language {
namespace {

using Kind = Operand::Kind;

std::vector<std::string> restOf(const Arguments& arguments) {
  return {arguments.from(1).begin(), arguments.from(1).end()};
}

/// Bounded, so that a crafted program cannot overflow the clock.
int numberOf(const Arguments& arguments) { return arguments.get<int>(Kind::Number); }

tl::unexpected<Fault> repeated(size_t word, std::string_view what) {
  return fault(rule::kConflictingOption, word, "this service already has ", what);
}

/// Far above real use, and low enough that searching them for a repeat stays cheap.
constexpr size_t kMostDescriptors = 1000;

Verdict checkRoom(const ProcessConfig& process) {
  if (process.sockets.size() + process.files.size() < kMostDescriptors) return {};
  return repeated(0, cat(kMostDescriptors, " sockets and files, which is the limit"));
}

Verdict addSocket(const Arguments& arguments, const Dialect& dialect, ProcessConfig& process) {
  RC_TRY(checkRoom(process));
  const auto& sockets = process.sockets;
  if (dialect.api >= 26 &&
      std::ranges::find(sockets, arguments[1], &SocketConfig::name) != sockets.end()) {
    return repeated(1, cat("a socket named ", quote(arguments[1])));
  }
  process.sockets.push_back({.name = arguments.text(1),
                             .type = arguments.get<int>(Kind::Type),
                             .passCredentials = arguments.has(flag::kPassCredentials),
                             .listen = arguments.has(flag::kListen),
                             .mode = arguments.get<uint32_t>(Kind::Mode),
                             .user = arguments.get<Id>(Kind::User),
                             .group = arguments.get<Id>(Kind::Group),
                             .label = std::string(arguments.word(Kind::Label))});
  return {};
}

Verdict addFile(const Arguments& arguments, ProcessConfig& process) {
  RC_TRY(checkRoom(process));
  if (std::ranges::find(process.files, arguments[1], &FileConfig::path) != process.files.end()) {
    return repeated(1, cat("the file ", quote(arguments[1])));
  }
  process.files.push_back(
      {arguments.text(1), arguments.has(flag::kRead), arguments.has(flag::kWrite)});
  return {};
}

Verdict addKeycodes(const Arguments& arguments, const Dialect& dialect, std::set<int>& keycodes) {
  size_t word = 0;
  for (const Operand& code : arguments.operands()) {
    ++word;
    if (!keycodes.insert(static_cast<int>(code.value())).second && dialect.api >= 29) {
      return repeated(word, cat("the key code ", code.value()));
    }
  }
  return {};
}

void makeCritical(const Arguments& arguments, ServiceConfig& config) {
  if (arguments.has(flag::kOff)) return;
  config.critical = true;
  for (const Operand& operand : arguments.operands()) {
    if (operand.kind == Kind::Number) {
      config.crashWindow = std::chrono::minutes(static_cast<int>(operand.value()));
    } else if (operand.kind == Kind::Data) {
      config.crashTarget = split(arguments[operand.value()], '=').back();
    }
  }
}

void setPidFiles(const Arguments& arguments, const Dialect& dialect, ProcessConfig& process) {
  constexpr int kFirstApiToConvert = 33;
  process.pidFiles.clear();
  for (const std::string_view path : arguments.from(1)) {
    const std::string_view profile = taskProfileFor(path, dialect);
    if (profile.empty() || dialect.api < kFirstApiToConvert) {
      process.pidFiles.emplace_back(path);
    } else {
      process.taskProfiles.emplace_back(profile);
    }
  }
}

/// The kernel refuses each call that has such an id, and init goes on as if it had not been made.
void dropUnknownIds(ProcessConfig& process) {
  if (process.user == Id::Invalid) process.user = Id::Root;
  if (process.group == Id::Invalid) process.group = Id::Root;
  if (std::ranges::count(process.extraGroups, Id::Invalid) > 0) process.extraGroups.clear();
}

Verdict applyToProcess(Op op, const Arguments& arguments, const Dialect& dialect,
                       ProcessConfig& process) {
  switch (op) {
    case Op::Socket: return addSocket(arguments, dialect, process);
    case Op::File: return addFile(arguments, process);
    case Op::Console:
      if (process.stdioToKmsg) return repeated(0, "'stdio_to_kmsg', which excludes 'console'");
      process.console = dialect.api >= 26 ? arguments[1] : "";
      break;
    case Op::StdioToKmsg:
      if (process.console) return repeated(0, "'console', which excludes 'stdio_to_kmsg'");
      process.stdioToKmsg = true;
      break;
    case Op::EnterNamespace:
      if (process.networkNamespace) return repeated(0, "a network namespace to enter");
      process.networkNamespace = arguments[2];
      process.newMountNamespace = true;
      break;
    case Op::Namespace:
      process.newPidNamespace |= arguments.has(flag::kPidNamespace);
      process.newMountNamespace |= arguments.has(flag::kMountNamespace);
      break;
    case Op::User:
    case Op::Group:
      applyIds(arguments, process);
      if (!dialect.checksChangeOfIds()) dropUnknownIds(process);
      break;
    case Op::Capabilities:
      process.capabilities = arguments.get<uint64_t>(Kind::Capabilities);
      break;
    case Op::Seclabel: process.label = arguments[1]; break;
    case Op::Setenv: process.environment.push_back({arguments.text(1), arguments.text(2)}); break;
    case Op::SharedKallsyms: process.sharedKallsyms = true; break;
    case Op::Priority: process.priority = numberOf(arguments); break;
    case Op::Ioprio:
      process.ioPriority = {arguments.get<int>(Kind::Type), numberOf(arguments)};
      break;
    case Op::OomScoreAdjust: process.oomScoreAdjust = numberOf(arguments); break;
    case Op::Rlimit: process.limits.push_back(ResourceLimit::of(arguments)); break;
    case Op::MemcgLimitInBytes: process.memory.bytes = numberOf(arguments); break;
    case Op::MemcgSoftLimitInBytes: process.memory.softBytes = numberOf(arguments); break;
    case Op::MemcgLimitPercent: process.memory.percent = numberOf(arguments); break;
    case Op::MemcgSwappiness: process.memory.swappiness = numberOf(arguments); break;
    case Op::MemcgLimitProperty: process.memory.property = arguments[1]; break;
    case Op::Writepid: setPidFiles(arguments, dialect, process); break;
    case Op::TaskProfiles:
      for (const std::string_view name : arguments.from(1)) process.taskProfiles.emplace_back(name);
      break;
    default: break;
  }
  return {};
}

}  // namespace

std::string_view taskProfileFor(std::string_view pidFile, const Dialect& dialect) {
  struct Equivalent {
    std::string_view pidFile;
    std::string_view profile;
    int lastApi = kNewestApi;
  };
  static constexpr Equivalent kEquivalents[] = {
      {"/dev/blkio/background/tasks", "LowIoPriority"},
      {"/dev/cpuset/camera-daemon/tasks", "CameraServiceCapacity"},
      {"/dev/cpuset/foreground/tasks", "ProcessCapacityHigh"},
      {"/dev/cpuset/system-background/tasks", "ServiceCapacityLow"},
      {"/dev/stune/foreground/tasks", "HighPerformance", 35},
      {"/dev/stune/nnapi-hal/tasks", "NNApiHALPerformance", 35},
      {"/dev/stune/top-app/tasks", "MaxPerformance", 35},
  };
  const auto* found = std::ranges::find(kEquivalents, pidFile, &Equivalent::pidFile);
  return found == std::end(kEquivalents) || dialect.api > found->lastApi ? "" : found->profile;
}

ResourceLimit ResourceLimit::of(const Arguments& arguments) {
  return {arguments.get<int>(Kind::Resource), arguments.get<uint64_t>(Kind::SoftLimit),
          arguments.get<uint64_t>(Kind::HardLimit)};
}

void applyIds(const Arguments& arguments, ProcessConfig& process) {
  for (const Operand& operand : arguments.operands()) {
    const Id id{operand.low};
    if (operand.kind == Kind::User) process.user = id;
    if (operand.kind == Kind::Group) process.group = id;
    if (operand.kind == Kind::ExtraGroup) process.extraGroups.push_back(id);
  }
}

Verdict ServiceConfig::apply(Op op, const Arguments& arguments, const Dialect& dialect) {
  switch (op) {
    case Op::Class: classes = restOf(arguments); break;
    case Op::Interface: interfaces.push_back(cat(arguments[1], '/', arguments[2])); break;
    case Op::Keycodes: return addKeycodes(arguments, dialect, keycodes);
    case Op::Disabled: disabled = true; break;
    case Op::Oneshot: oneshot = true; break;
    case Op::Override: overrides = true; break;
    case Op::Updatable: updatable = true; break;
    case Op::GentleKill: gentleKill = true; break;
    case Op::Sigstop: sigstop = true; break;
    case Op::Shutdown: shutdownCritical = true; break;
    case Op::Critical: makeCritical(arguments, *this); break;
    case Op::RebootOnFailure:
      if (rebootOnFailure) return repeated(0, "'reboot_on_failure'");
      rebootOnFailure = arguments[1];
      break;
    case Op::RestartPeriod: restartPeriod = std::chrono::seconds(numberOf(arguments)); break;
    case Op::TimeoutPeriod: timeout = std::chrono::seconds(numberOf(arguments)); break;
    default: return applyToProcess(op, arguments, dialect, process);
  }
  return {};
}

}  // namespace rc::language

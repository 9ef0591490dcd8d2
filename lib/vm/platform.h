#pragma once

#include <set>
#include <span>

#include "image/image.h"
#include "language/service_config.h"
#include "property/rules.h"
#include "vm/data_encryption.h"
#include "vm/events.h"

namespace rc::vm {

class Machine;

struct Launch {
  std::string_view service;
  std::span<const std::string> command;  ///< The program and its arguments.
  const language::ProcessConfig& process;
  std::span<const property::Setting> exports;
  std::optional<std::string> console;  ///< The device's path.
  bool stopBeforeExec;
  /// Whether init expects it to end by itself.
  bool oneshot;
  /// Whether the APEXes had been loaded when the service first started.
  bool afterApexes;
  /// If set, the process must say this and abort. Android's init expands a service's arguments only
  /// in the child, so a failure to do so counts as a crash.
  std::optional<std::string> doom;
};

enum class Signal { Terminate, Kill };

struct Exit {
  Pid pid;
  Termination how;
  EventId cause = EventId::None;  ///< If the platform knows better than the supervisor does.
};

/// A command that the platform may want another process to carry out.
struct Errand {
  language::Op op;
  const language::Arguments& arguments;
  bool asVendor;  ///< It is a vendor script's, and has only the rights of vendor_init.
  std::span<const property::Setting> exports;
};

enum class ErrandId : uint64_t {};

struct ErrandReport {
  Expected<void> result;
  std::vector<property::Setting> settings;                 ///< For init to make.
  DataEncryption encryption = DataEncryption::NotOffered;  ///< What a `mount_all` found.
  std::string recoveryOptions;  ///< One a line, if only recovery can mend what has failed.
};

/// Everything that the machine needs from the world. The kernel is one such world, and the
/// simulator is another.
class Platform {
 public:
  virtual ~Platform() = default;

  /// Called once the boot properties are loaded, before any script. Both stay valid. Returns what
  /// init is to announce about the machine.
  virtual std::vector<property::Setting> begin(const image::Image& /*image*/,
                                               const property::Store& /*properties*/) {
    return {};
  }

  /// Whether the vendor's files may make a setting, and may have actions that a property triggers.
  virtual Expected<void> checkVendorSetting(const property::Setting& /*setting*/) { return {}; }
  virtual Expected<void> checkVendorTrigger(std::string_view /*property*/) { return {}; }

  /// Called when an orderly shutdown begins.
  virtual void beginShutdown(const Outcome& /*goal*/) {}
  /// Called once `early-init` has run.
  virtual void endEarlyInit() {}
  /// At a level without `late-init`, says that the file systems are mounted.
  virtual void endBooting() {}

  virtual Instant now() = 0;
  virtual std::chrono::seconds unixTime() = 0;

  /// Lets the world run until `deadline`, or until it has told `machine` something.
  virtual void idle(Machine& machine, Instant deadline) = 0;

  /// The new process leads a process group.
  virtual Expected<Pid> spawn(const Launch& launch) = 0;
  virtual void signalGroup(Pid leader, Signal signal) = 0;
  /// Whether a leader that `nextExit` has just given has left processes of its service behind.
  virtual bool hasSurvivors(Pid /*leader*/) { return false; }
  /// A process that has ended, if there is one. Its id stays reserved until the next call.
  virtual std::optional<Exit> nextExit() = 0;

  /// Is offered every command first. If it takes one, the queue is held until the report is in.
  virtual Expected<std::optional<ErrandId>> delegate(const Errand& /*errand*/) {
    return std::nullopt;
  }
  virtual std::optional<ErrandReport> collect(ErrandId /*id*/) { return std::nullopt; }

  /// Carries out a command that does not concern services, properties or the queue.
  virtual Expected<void> perform(language::Op op, const language::Arguments& arguments) = 0;
  /// An empty `fstab` means the device's own.
  virtual Expected<DataEncryption> mountAll(std::string_view fstab,
                                            const language::Arguments& arguments,
                                            const property::Store& properties) = 0;
  virtual bool hasAppeared(const std::string& path, bytecode::Origin waiter) = 0;
  virtual Expected<std::string> readTrustedFile(const std::string& path) = 0;

  /// Makes a property visible to other processes.
  virtual Expected<void> publish(std::string_view name, std::string_view value) = 0;
  virtual std::vector<property::Setting> loadPersistent() = 0;
  /// Returns once the setting would survive a power cut.
  virtual Expected<void> storePersistent(const property::Setting& setting) = 0;

  /// Asks to have Machine::pressKeys called whenever one of these sets of keys is held down.
  virtual void watchKeys(std::set<std::set<int>> chords) = 0;
};

}  // namespace rc::vm

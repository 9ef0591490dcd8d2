#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "bytecode/program.h"
#include "support/clock.h"
#include "vm/outcome.h"

namespace rc::bytecode {
struct LinkedAction;
}

namespace rc::vm {

enum class Pid : int {};

/// How a process ended.
struct Termination {
  static Termination exited(int status) { return {false, status}; }
  static Termination killed(int signal) { return {true, signal}; }

  bool bySignal;
  int code;

  bool succeeded() const { return !bySignal && code == 0; }
};

/// Numbered as the kernel's log levels are. Always is for what a person asked to see, and for the
/// output of other processes.
enum class LogLevel { Always = 0, Error = 3, Warning = 4, Info = 6, Debug = 7 };

/// What happens in a boot. Each is a line of the trace, except a Message below Warning.
namespace event {

/// A script has been read.
struct Load {
  std::string_view path;
};
/// This definition of a service stands from now on.
struct Define {
  std::string_view service;
  bytecode::Origin at;
};
struct Trigger {
  std::string name;
};
struct Action {
  const bytecode::LinkedAction* action;
};
struct Command {
  std::vector<std::string> words;
  bytecode::Origin at;
  std::optional<Error> error;
  bool onrestart;
};
/// A command whose expansion failed.
struct Skipped {
  bytecode::Origin at;
  std::string error;
};
struct Property {
  std::string name;
  std::string value;
};
/// A ctl.* message from another process.
struct Control {
  std::string name;
  std::string value;
};
struct Spawn {
  std::string service;
  Pid pid;
};
struct Exit {
  std::string service;
  Termination how;
};
/// The queue is held, until the Resume that names this as its cause.
struct Wait {
  enum class For { Property, File, Service };

  For what;
  std::string name;
  std::string value;    ///< Of a property.
  bytecode::Origin at;  ///< Empty for a service, and if init waits of its own accord.

  bool operator==(const Wait&) const = default;
};
struct Resume {};
/// A line of a scenario has taken effect.
struct Injection {
  std::string at;
  std::string service;  ///< May be empty.
  std::string text;
};
struct End {
  Outcome outcome;
};
struct Reboot {
  std::string target;
  std::string reason;
};
/// Something that the simulator could not know, and took to be so.
struct Assumption {
  bytecode::Origin at;
  std::string text;
};
struct Message {
  LogLevel level;
  std::string text;
};

}  // namespace event

/// Counts from 1, in the order in which events begin.
enum class EventId : uint64_t { None = 0 };

struct Event {
  using What =
      std::variant<event::Trigger, event::Action, event::Command, event::Skipped, event::Property,
                   event::Control, event::Spawn, event::Exit, event::Reboot, event::Assumption,
                   event::Message, event::Load, event::Define, event::Wait, event::Resume,
                   event::Injection, event::End>;

  EventId id;
  EventId cause;  ///< None for what init or an outsider did unprompted.
  Duration time;  ///< Since init started.
  What what;
};

/// An event's pointers and paths are valid for as long as the machine that reported it.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void observe(const Event& event) = 0;
};

}  // namespace rc::vm

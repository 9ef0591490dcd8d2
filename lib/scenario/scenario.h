#pragma once

#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "vm/events.h"
#include "vm/run_options.h"

/// What is done to a boot, and what must hold of it. docs/simulation.md has the language.
namespace rc::scenario {

/// A line of a scenario. Both parts are safe to print.
struct Line {
  std::string at;  ///< "file:line", or the flag that stands for it.
  std::string text;
};

/// Something that is done once, from outside.
struct Deed {
  struct Kill {
    std::string service;
  };

  Line line;
  std::optional<property::Setting> cue;
  Duration delay{};  ///< From the cue, or else from the start.
  std::variant<property::Setting, Kill> what;
};

/// How some runs of a service end. Several fates of one service are used up in order.
struct Fate {
  Line line;
  std::string service;                 ///< Or the path of a program, which an `exec` has too.
  std::optional<vm::Termination> how;  ///< Without it, the process hangs.
  std::optional<Duration> after;       ///< Without it, the program does none of its work.
  std::optional<size_t> runs;
};

/// A property that a service sets each time it runs.
struct Habit {
  Line line;
  std::string service;
  property::Setting setting;
  Duration after{};
};

/// Events of the trace, by their kind and as many of their words as are given.
struct Pattern {
  std::string event;
  std::vector<std::string> words;
};

struct Expectation {
  enum class Kind { State, Property, Count, Order, First, Reboot, NoReboot, Hang };

  Line line;
  Kind kind;
  std::string name;                  ///< Of a service or a property.
  std::optional<std::string> value;  ///< A state, a value, or a reboot's target.
  std::vector<Pattern> events;
  size_t count = 0;
};

struct Scenario {
  /// Adds the lines of a file. An error shows the line.
  Expected<void> read(const std::string& path, std::string text);
  /// Adds the one line that a flag stands for.
  Expected<void> readFlag(const std::string& flag, std::span<const std::string> words);
  static Expected<Scenario> fromSources(std::span<const std::string> sources);

  /// The command line's own options come first.
  void applyTo(vm::RunOptions& options) const;

  /// Whether a wait for the property is the scenario's to end, so that nothing may be assumed.
  bool decides(std::string_view property) const;

  std::vector<property::Setting> settings;
  std::optional<property::Setting> until;
  std::optional<Duration> length;
  bool assumesWaits = true;
  std::vector<Deed> deeds;
  std::vector<Fate> fates;
  std::vector<Habit> habits;
  std::vector<Expectation> expectations;

  /// All that was read, in a form that can be passed to a sandbox's init as arguments.
  std::vector<std::string> sources;
};

}  // namespace rc::scenario

#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "support/expected.h"
#include "support/string_map.h"

/// Making sense of a run. All of it starts from the trace, so a real run is treated as a simulated
/// one is.
namespace rc::analysis {

/// A line of a trace.
struct Entry {
  enum class Kind {
    Trigger,
    Action,
    Command,
    Skipped,
    Property,
    Control,
    Spawn,
    Exit,
    Reboot,
    Assumption,
    Problem,
    Load,
    Define,
    Wait,
    Resume,
    Scenario,
    End
  };

  /// What happened, in a few words that are safe to print.
  std::string text() const;

  Kind kind;
  uint64_t id = 0;
  const Entry* cause = nullptr;
  double time = 0;
  /// Of an event, a property, a service or a file; an action's triggers; a reboot's target.
  std::string name;
  std::string value;    ///< Or the text of an event that has one.
  std::string variety;  ///< What a wait is for, or how a run ended.
  std::string at;
  std::string error;
  std::vector<std::string> words;
  int status = 0;
  int signal = 0;
};

/// As the trace spells it.
std::string_view nameOf(Entry::Kind kind);

/// Such as "0.250 s".
std::string secondsText(double time);

using Entries = std::span<const Entry* const>;

/// A trace, indexed. Of two entries, the earlier has the lower address.
class Recording {
 public:
  /// Passes over events that it does not know, and a last line that was cut off.
  static Expected<Recording> parse(std::string_view trace);
  Recording(Recording&&) = default;
  Recording& operator=(Recording&&) = default;

  std::span<const Entry> all() const { return entries_; }
  size_t indexOf(const Entry& entry) const { return &entry - entries_.data(); }
  Entries every(Entry::Kind kind) const { return byKind_[static_cast<size_t>(kind)]; }
  Entries named(Entry::Kind kind, std::string_view name) const;
  Entries at(Entry::Kind kind, std::string_view place) const;

  /// The first problem whose text has `piece`, which ends in a colon and a space.
  const Entry* firstProblemWith(std::string_view piece) const;
  /// The last time before `moment` that a command such as `stop` succeeded for a subject, or that a
  /// message such as `ctl.stop` came for it.
  const Entry* lastOrder(std::string_view keyword, std::string_view subject,
                         const Entry& moment) const;

  /// The last set of a property before `moment`, which may be null for the end of the run.
  const Entry* lastSet(std::string_view name, const Entry* moment = nullptr) const;
  std::string_view valueOf(std::string_view name, const Entry* moment = nullptr) const;

  /// The wait that held the queue when the run ended, if any.
  const Entry* openWait() const;
  /// Null if init was killed.
  const Entry* ending() const { return last(Entry::Kind::End); }
  bool succeeded() const { return ending() && ending()->status == 0; }
  /// Whether the run ended badly because of `openWait`.
  bool hangs() const { return openWait() && !succeeded() && !last(Entry::Kind::Reboot); }
  const Entry* last(Entry::Kind kind) const {
    return every(kind).empty() ? nullptr : every(kind).back();
  }
  double length() const { return entries_.empty() ? 0 : entries_.back().time; }

 private:
  static constexpr size_t kKinds = static_cast<size_t>(Entry::Kind::End) + 1;
  using Index = StringMap<std::vector<const Entry*>>;

  Recording() = default;
  void index(const Entry& entry);

  std::vector<Entry> entries_;
  std::array<std::vector<const Entry*>, kKinds> byKind_;
  std::array<Index, kKinds> byName_;
  std::array<Index, kKinds> byPlace_;
  Index problemsByLabel_;
  Index orders_;
};

}  // namespace rc::analysis

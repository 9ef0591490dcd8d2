#pragma once

#include <deque>
#include <unordered_map>
#include <unordered_set>
#include <variant>

#include "bytecode/linker.h"
#include "vm/journal.h"

namespace rc::vm {

/// Steps of init's own that take their turn in the queue.
enum class Builtin {
  AwaitColdboot,
  WatchKeys,
  StartPropertyService,
  QueuePropertyTriggers,
  EnablePropertyTriggers,
  StopServices,
};

/// Decides which command runs next. Events and property changes share one queue, and the cost of
/// either depends only on the actions that wait for that event or that value.
class ActionQueue {
 public:
  struct Command {
    bytecode::Unit unit;
    const bytecode::format::Instruction* instruction;
    EventId cause;
    bool onrestart = false;
  };
  using Step = std::variant<Command, Builtin>;

  ActionQueue(const language::Dialect& dialect, const property::Store& properties, Journal& journal)
      : dialect_(dialect), properties_(properties), journal_(journal) {}

  void add(const bytecode::LinkedAction& action);

  void queueEvent(std::string name) { push(Raised{std::move(name)}); }
  void queueChange(property::Setting change) { push(std::move(change)); }
  /// Runs every action that has only conditions, if they hold.
  void queueAllPropertyActions() { queueEvent(""); }
  void queueBuiltin(Builtin builtin) { push(builtin); }
  void clear();

  std::optional<Step> next();
  size_t size() const { return waiting_.size() + matched_.size() + (rest_.empty() ? 0 : 1); }

 private:
  using Action = const bytecode::LinkedAction*;
  /// Each list is in the order in which its actions run.
  using Index = std::unordered_map<std::string_view, std::vector<Action>>;

  struct Raised {
    std::string name;
  };
  struct Waiting {
    /// Long texts count as several events.
    size_t weight() const;

    std::variant<Raised, property::Setting, Builtin> what;
    EventId cause;
  };
  struct Matched {
    std::variant<Action, Builtin> what;
    EventId cause;
  };

  void push(decltype(Waiting::what) what);
  void match(const Waiting& waiting);
  void matchChange(const property::Setting& change, EventId cause);
  void matchAll(std::span<const Action> actions, const property::Setting* change, EventId cause);
  bool holds(Action action, const property::Setting* change) const;

  const language::Dialect& dialect_;
  const property::Store& properties_;
  Journal& journal_;

  Index byEvent_;  ///< Actions without an event are under "".
  /// By name and then value. Only actions without an event.
  std::unordered_map<std::string_view, Index> byProperty_;

  std::deque<Waiting> waiting_;
  size_t load_ = 0;  ///< Their weight.
  std::deque<Matched> matched_;
  std::unordered_set<Action> alreadyMatched_;  ///< Old levels queue an action only once.
  bool overflowed_ = false;

  Action running_ = nullptr;
  EventId runningId_ = EventId::None;
  bytecode::View<bytecode::format::Instruction> rest_;
};

}  // namespace rc::vm

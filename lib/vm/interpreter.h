#pragma once

#include "vm/action_queue.h"
#include "vm/boot.h"
#include "vm/supervisor.h"

namespace rc::vm {

/// The queue is held until a property has this value.
struct PropertyWait {
  property::Setting setting;
  bytecode::Origin at;  ///< Empty if init waits of its own accord.
};

/// Init does nothing else until this file exists.
struct FileWait {
  std::string path;
  bytecode::Origin at;
  Instant deadline;
};

/// Loads scripts and runs their commands.
class Interpreter {
 public:
  Interpreter(const Boot& boot, ActionQueue& queue, Supervisor& supervisor, Properties& properties,
              Platform& platform, Journal& journal);

  void loadBootScripts();
  const bytecode::Linker& linker() const { return linker_; }
  Expected<Service*> findService(std::string_view name) const;
  Expected<Service*> findInterface(std::string_view name) const;

  /// Runs a command. One that waits for a file or another process is suspended until `resume`.
  void run(const ActionQueue::Command& command);
  /// Finishes a suspended command if it can. If not, returns when to try again.
  std::optional<Instant> resume();
  /// A wait of init's own, for which no command is suspended.
  void awaitFile(std::string path, Duration timeout);
  const std::optional<FileWait>& fileWait() const { return fileWait_; }

  const std::optional<PropertyWait>& propertyWait() const { return propertyWait_; }
  Expected<void> awaitProperty(PropertyWait wait);
  void propertyChanged(const property::Setting& change);

  /// Where the command is that another process is carrying out, if there is one.
  std::optional<bytecode::Origin> errandPlace() const {
    return errands_.empty() ? std::nullopt : std::optional(errands_.begin()->second.at);
  }

  /// Gives up every kind of wait.
  void interrupt();

 private:
  /// A command with its words expanded and its operands decoded.
  struct Call {
    language::Op op;
    bytecode::Origin at;
    EventId cause;
    bool onrestart;
    std::vector<std::string> words;
    std::vector<language::Operand> operands;
    language::Verdict verdict;
  };

  Expected<Call, language::Fault> prepare(const ActionQueue::Command& command) const;
  void start(Call call);
  void collectErrands();
  void endFileWait(const Expected<void>& result);
  void finish(Call call, const Expected<void>& awaited);
  template <typename Perform>
  void record(Call call, Perform perform);
  Expected<void> conclude(language::Op op, const language::Arguments& arguments,
                          bytecode::Origin at, const ErrandReport& report);
  Expected<void> execute(language::Op op, const language::Arguments& arguments,
                         bytecode::Origin at);
  Expected<void> serviceCommand(language::Op op, const language::Arguments& arguments);
  void classCommand(language::Op op, const language::Arguments& arguments);
  Expected<void> exec(const language::Arguments& arguments, bool holdsQueue);
  Expected<void> exportVariable(std::string_view name, std::string_view value);
  Expected<void> loadExports(const std::string& path);
  Expected<void> setprop(std::string name, std::string value);
  Expected<void> afterMounting(const language::Arguments& arguments, bytecode::Origin at,
                               const Expected<DataEncryption>& encryption);
  void announce(const DataNews& news);
  void loadApexes(const language::Arguments& arguments, bytecode::Origin at);
  void adoptLoaded();
  void adoptAction(const bytecode::LinkedAction& action);

  const image::Root& root_;
  const language::Environment& environment_;
  const language::Dialect& dialect_;
  ActionQueue& queue_;
  Supervisor& supervisor_;
  Properties& properties_;
  Platform& platform_;
  Journal& journal_;

  bytecode::Library library_;
  bytecode::Linker linker_;
  size_t adoptedUnits_ = 0;
  size_t adoptedActions_ = 0;
  size_t adoptedServices_ = 0;

  std::optional<Call> suspended_;
  /// At most one from the queue, and one from an onrestart line.
  std::map<ErrandId, Call> errands_;
  std::optional<FileWait> fileWait_;
  std::optional<PropertyWait> propertyWait_;
};

}  // namespace rc::vm

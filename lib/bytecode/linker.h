#pragma once

#include <deque>
#include <set>
#include <tuple>
#include <unordered_map>

#include "bytecode/library.h"
#include "language/service_config.h"
#include "support/string_map.h"

namespace rc::bytecode {

struct LinkedAction {
  Unit unit;
  const format::Action* record;
  /// Actions that fire together run in order of rank, and then in the order they were loaded.
  size_t rank;

  Origin origin() const { return {unit.path(), record->line}; }
  std::string_view event() const { return unit.program->text(record->event); }
  View<format::Condition> conditions() const {
    return slice(unit.program->tables().conditions, record->conditions);
  }
  View<format::Instruction> commands() const { return unit.instructions(record->commands); }
};

struct LinkedService {
  Unit unit;
  const format::Service* record;
  language::ServiceConfig config;
  bool overridden = false;

  Origin origin() const { return {unit.path(), record->line}; }
  std::string_view name() const { return unit.program->text(record->name); }
  View<format::Instruction> onrestart() const { return unit.instructions(record->onrestart); }
};

/// The triggers of an action as a script would write them.
std::string triggersText(const Program& program, const format::Action& action);

struct LinkProblem {
  /// Absent is an import that came to nothing, as stock scripts have on every device.
  enum class Kind { Refused, Absent };
  struct Related {
    Origin at;
    std::string message;
  };

  Kind kind;
  Origin at;  ///< Empty for a path that init reads of its own accord.
  language::Fault fault;
  std::vector<Related> related;
};

/// Puts units together as init does when it reads scripts: it follows imports with the properties
/// of the moment, and settles which definition of a service stands. Its lists only ever grow.
class Linker {
 public:
  Linker(Library& library, const language::Environment& environment,
         const property::Store& properties)
      : library_(library),
        environment_(environment),
        dialect_(environment.dialect),
        properties_(properties) {}

  void loadBootScripts();

  /// What mount_all loads on old levels: the directories that were not there at the start.
  void loadLateDirectories();

  /// Loads a script or a directory, and says whether it was there.
  bool load(std::string_view path, Origin importer = {});
  void link(Unit unit);

  /// Loads an APEX's script unless that has been done. It can have no imports, and only a vendor's
  /// can have actions.
  void loadApexScript(const std::string& path, bool isVendors, Origin importer);
  /// Whether a script runs in the vendor_init context.
  bool isVendorScript(std::string_view path) const {
    if (!path.starts_with("/apex/")) return dialect_.isVendorScript(path);
    const auto found = apexScripts_.find(path);
    return found != apexScripts_.end() && found->second;
  }

  const std::deque<LinkedAction>& actions() const { return actions_; }
  const std::deque<LinkedService>& services() const { return services_; }
  /// In the order in which they were read, once for each time.
  const std::vector<Unit>& units() const { return units_; }

  const LinkedService* findInterface(std::string_view name) const;

  /// Whether it has read so much that it reads no more.
  bool isExhausted() const { return exhausted_; }

  std::vector<LinkProblem> takeProblems() { return std::exchange(problems_, {}); }

 private:
  void report(LinkProblem problem);
  bool mayEnter(Unit unit, Origin importer);
  void follow(Unit unit, const format::Import& import);
  void addAction(Unit unit, const format::Action& record);
  void addService(Unit unit, const format::Service& record);
  void applyOption(LinkedService& service, const format::Instruction& option);
  language::Verdict checkAlone(const LinkedService& service) const;
  language::Verdict checkAgainst(const LinkedService& service, const LinkedService& earlier) const;

  Library& library_;
  const language::Environment& environment_;
  const language::Dialect& dialect_;
  const property::Store& properties_;

  std::deque<LinkedAction> actions_;
  std::deque<LinkedService> services_;
  std::vector<Unit> units_;
  std::vector<LinkProblem> problems_;

  std::unordered_map<std::string_view, LinkedService*> servicesByName_;
  StringMap<const LinkedService*> interfaces_;
  StringMap<size_t> rankOfTriggers_;
  StringMap<bool> apexScripts_;  ///< Whether each is a vendor's.
  std::vector<Origin> importChain_;
  std::vector<std::string_view> lateDirectories_;
  std::set<std::tuple<std::string_view, uint32_t, std::string_view>>
      reported_;                               ///< Place and rule.
  std::vector<std::string_view> optionWords_;  ///< Kept only for its capacity.
  size_t work_ = 0;
  bool exhausted_ = false;
};

}  // namespace rc::bytecode

#pragma once

#include <array>
#include <span>
#include <unordered_map>
#include <vector>

#include "lint/script.h"

namespace rc::lint {

using language::Op;

/// A word, with what a finding about it needs.
struct Place {
  const SourceFile* file;
  const syntax::Statement* statement;
  SourceRange range;
};

struct ActionEntry {
  const Script* script;
  const language::Action* action;

  Place at(SourceRange range) const { return {&script->file(), &action->section->header, range}; }
  Place atEvent() const;
};

struct ServiceEntry {
  const Script* script;
  const language::Service* service;

  std::string_view name() const { return service->name().text; }
  std::string_view program() const { return service->command().front().text; }
  /// The last one, which is the one that counts. Null if it has none.
  const language::Instruction* option(Op op) const;
  std::vector<std::string_view> classes() const;

  /// A word of its first line: 1 is the name, and 2 the program.
  Place at(size_t word) const;
};

/// A command or an option, and where it stands.
struct Line {
  const Script* script;
  const language::Instruction* instruction;
  const language::Action* action;  ///< Null within a service.
  const ServiceEntry* service;     ///< Null within an action.
  uint32_t order;                  ///< Among all lines, as init reads them.

  Op op() const { return instruction->op; }
  size_t size() const { return instruction->words().size(); }
  /// Empty past the end.
  std::string_view operator[](size_t word) const {
    return word < size() ? instruction->words()[word].text : "";
  }
  std::string_view last() const { return instruction->words().back().text; }
  std::optional<int64_t> operand(language::Operand::Kind kind) const {
    return language::Arguments({}, instruction->operands).find(kind);
  }

  Place at(size_t word) const {
    return {&script->file(), instruction->statement, instruction->words()[word].range};
  }
  Place atLast() const { return at(size() - 1); }
};

/// A file that a command names.
struct PathUse {
  enum class Role { MakesDirectory, MakesFile, Changes, Removes, Reads, Awaits, MountsOn };

  const Line* line;
  uint32_t word;
  Role role;
  std::string_view path;  ///< Without a final slash.

  Place at() const { return line->at(word); }
};

/// Lists by the first word that a rule would search for, so that no rule has to read every line.
class Index {
 public:
  template <typename T>
  using ByName = std::unordered_map<std::string_view, std::vector<const T*>>;

  /// The scripts must be in load order, and so are all of the lists.
  explicit Index(std::span<const Script> scripts);
  Index(const Index&) = delete;
  Index& operator=(const Index&) = delete;

  std::span<const ActionEntry> actions() const { return actions_; }
  std::span<const ServiceEntry> services() const { return services_; }
  std::span<const Line> lines(Op op) const { return lines_[static_cast<size_t>(op)]; }

  /// Those of /sys and /proc are left out: only the kernel knows what is there.
  std::span<const PathUse> paths() const { return paths_; }

  // These leave out the scripts that are never loaded.
  std::span<const ServiceEntry* const> definitionsOf(std::string_view service) const;
  /// The start, restart, enable and exec_start commands for a service.
  std::span<const Line* const> startersOf(std::string_view service) const;
  std::span<const Line* const> settersOf(std::string_view property) const;
  std::span<const Line* const> makersOf(std::string_view path) const;

  // These are of every script.
  std::span<const Line* const> classStartsOf(std::string_view name) const;
  std::span<const Line* const> stoppersOf(std::string_view service) const;

 private:
  void reserveLines();
  void addPaths();

  std::vector<ActionEntry> actions_;
  std::vector<ServiceEntry> services_;
  std::array<std::vector<Line>, 256> lines_;
  std::vector<PathUse> paths_;
  ByName<ServiceEntry> definitions_;
  ByName<Line> starters_;
  ByName<Line> setters_;
  ByName<Line> makers_;
  ByName<Line> classStarts_;
  ByName<Line> stoppers_;
};

}  // namespace rc::lint

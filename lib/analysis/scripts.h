#pragma once

#include <deque>
#include <map>
#include <optional>

#include "analysis/recording.h"
#include "analysis/word_index.h"
#include "language/keywords.h"
#include "property/rules.h"
#include "vm/boot.h"

namespace rc::analysis {

struct Action;
struct Service;

/// A command as it is written: its words may hold ${}.
struct Command {
  /// The service, class, event or property that it names, after any flag.
  std::string_view subject() const;

  language::Op op;
  std::vector<std::string> words;
  std::string at;
  const Action* action = nullptr;
  const Service* onrestartOf = nullptr;
};

struct Action {
  std::string path;
  std::string at;
  std::string triggers;
  std::string event;
  std::vector<property::Setting> conditions;
  std::vector<Command> commands;
};

struct Service {
  std::string path;
  std::string at;
  std::string name;
  std::vector<std::string> command;
  std::vector<std::string> classes = {"default"};
  std::vector<std::string> interfaces;
  std::optional<std::string> disabledAt;
  bool hasKeycodes = false;
  std::vector<Command> onrestart;
};

struct Import {
  std::string path;  ///< Of the importer.
  std::string at;
  std::string word;
};

/// Every script of an image, whether or not a boot has read it.
class Scripts {
 public:
  /// `givenScript` is the host's path of a script that was run instead of the image's.
  Scripts(const vm::Boot& boot, const Recording& recording, const std::string& givenScript);
  Scripts(const Scripts&) = delete;
  Scripts& operator=(const Scripts&) = delete;

  const std::deque<Action>& actions() const { return actions_; }
  const std::deque<Service>& services() const { return services_; }
  const std::vector<Import>& imports() const { return imports_; }
  const std::vector<const Command*>& commands() const { return commands_; }
  std::vector<std::string_view> paths() const;

  // Each of these is in the order of the lists above.
  /// The commands that could start a service, raise an event or set a property.
  std::vector<const Command*> startersOf(const Service& service) const;
  std::vector<const Command*> raisersOf(std::string_view event) const;
  std::vector<const Command*> settersOf(std::string_view property) const;
  /// The imports that could name a script or its folder, but for those that could name any.
  std::vector<const Import*> importsOf(std::string_view path) const;
  /// The services whose program is known to set a property.
  std::vector<const Service*> daemonsThatSet(std::string_view name) const;
  std::vector<const Service*> definitionsOf(std::string_view name) const;

  const Action* actionAt(std::string_view at) const;
  /// The definition that init ended up with, if any.
  const Service* standing(std::string_view name) const;

  /// The line at "path:line", trimmed and safe to print. Empty if only bytecode is at hand.
  std::string sourceLine(std::string_view at) const;

 private:
  void add(bytecode::Unit unit, std::string text);
  void add(const Command& command);
  void add(Import import);
  std::vector<const Command*> commandsNumbered(std::vector<size_t> numbers) const;

  const Recording& recording_;
  std::deque<Action> actions_;
  std::deque<Service> services_;
  std::vector<Import> imports_;
  std::vector<const Command*> commands_;
  std::map<std::string, std::vector<std::string>, std::less<>> lines_;

  // The commands by what they name.
  WordIndex startedServices_;
  WordIndex startedClasses_;
  WordIndex startedInterfaces_;
  WordIndex raisedEvents_;
  WordIndex setProperties_;

  WordIndex importedWords_;
  StringMap<const Action*> actionsByPlace_;
  StringMap<const Service*> servicesByPlace_;
  StringMap<std::vector<const Service*>> definitions_;
  StringMap<std::vector<const Service*>> daemons_;
};

/// The parts of "path:line".
struct Place {
  static std::optional<Place> parse(std::string_view at);

  std::string_view path;
  size_t line;
};

}  // namespace rc::analysis

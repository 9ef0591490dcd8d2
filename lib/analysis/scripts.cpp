#include "analysis/scripts.h"

#include <algorithm>
#include <set>

#include "bytecode/linker.h"
#include "sim/daemons.h"

namespace rc::analysis {
namespace {

using bytecode::slice;
using language::Op;
namespace format = bytecode::format;

std::vector<std::string> wordsOf(const bytecode::Program& program, format::Range range) {
  std::vector<std::string> words;
  for (const format::Word word : slice(program.tables().words, range))
    words.emplace_back(program.source(word));
  return words;
}

std::vector<Command> commandsOf(bytecode::Unit unit, format::Range range) {
  std::vector<Command> commands;
  for (const format::Instruction& each : unit.instructions(range))
    commands.push_back(
        {bytecode::opOf(each), wordsOf(*unit.program, each.words), unit.originOf(each).text()});
  return commands;
}

Action actionOf(bytecode::Unit unit, const format::Action& record) {
  const bytecode::Program& program = *unit.program;
  Action action{.path = std::string(unit.path()),
                .at = cat(unit.path(), ':', record.line),
                .triggers = bytecode::triggersText(program, record),
                .event = std::string(program.text(record.event)),
                .commands = commandsOf(unit, record.commands)};
  for (const format::Condition& condition : slice(program.tables().conditions, record.conditions))
    action.conditions.push_back(
        {cat(program.text(condition.name)), cat(program.text(condition.value))});
  return action;
}

Service serviceOf(bytecode::Unit unit, const format::Service& record) {
  Service service{.path = std::string(unit.path()),
                  .at = cat(unit.path(), ':', record.line),
                  .name = std::string(unit.program->text(record.name)),
                  .command = wordsOf(*unit.program, record.command),
                  .onrestart = commandsOf(unit, record.onrestart)};
  for (const Command& option : commandsOf(unit, record.options)) {
    const std::vector<std::string>& words = option.words;
    if (option.op == Op::Class) service.classes.assign(words.begin() + 1, words.end());
    if (option.op == Op::Interface) service.interfaces.push_back(cat(words[1], '/', words[2]));
    if (option.op == Op::Disabled) service.disabledAt = option.at;
    if (option.op == Op::Keycodes) service.hasKeycodes = true;
  }
  return service;
}

template <typename Value>
Value lookUp(const StringMap<Value>& map, std::string_view key) {
  const auto found = map.find(key);
  return found == map.end() ? Value() : found->second;
}

}  // namespace

std::string_view Command::subject() const {
  if (words.size() < 2) return {};
  return words[words.size() > 2 && words[1].starts_with("--") ? 2 : 1];
}

std::optional<Place> Place::parse(std::string_view at) {
  const size_t colon = at.rfind(':');
  const auto line =
      colon == std::string_view::npos ? std::nullopt : parseInt(at.substr(colon + 1), 1);
  if (!line) return std::nullopt;
  return Place{at.substr(0, colon), static_cast<size_t>(*line)};
}

Scripts::Scripts(const vm::Boot& boot, const Recording& recording, const std::string& givenScript)
    : recording_(recording) {
  const image::Root& root = boot.image.root;
  bytecode::Library library(boot.image, boot.program.get());
  const std::vector<std::string_view> given = library.entries();
  std::set<std::string> seen;  // A link can give one file two paths.
  const auto read = [&](std::string_view path, bool wasLoaded) {
    const auto file = root.find(path);
    const bool isNew = seen.insert(file ? file->path : std::string(path)).second;
    if ((!isNew && !wasLoaded) || lines_.contains(path)) return;
    const auto found = library.find(path);
    const auto* unit = found ? std::get_if<bytecode::Unit>(&*found) : nullptr;
    const bool isGiven = !givenScript.empty() && std::ranges::count(given, path) > 0;
    if (unit) add(*unit, (isGiven ? readFile(givenScript) : root.read(path)).value_or(""));
  };
  for (const Entry* load : recording.every(Entry::Kind::Load)) read(load->name, true);
  for (const std::string& path : root.filesBelow("/")) {
    if (image::isScriptName(path)) read(path, false);
  }
  if (!boot.program) return;
  for (const format::Unit& unit : boot.program->tables().units)
    read(boot.program->text(unit.path), false);
}

void Scripts::add(bytecode::Unit unit, std::string text) {
  if (text.starts_with(format::kMagic)) text.clear();
  const auto lines = split(text, '\n');
  lines_[std::string(unit.path())].assign(lines.begin(), lines.end());

  const bytecode::TableViews& tables = unit.program->tables();
  for (const format::Import& import : slice(tables.imports, unit.record->imports))
    add(Import{cat(unit.path()), cat(unit.path(), ':', import.line),
               cat(unit.program->source(import.path))});
  for (const format::Action& record : slice(tables.actions, unit.record->actions)) {
    Action& action = actions_.emplace_back(actionOf(unit, record));
    actionsByPlace_.emplace(action.at, &action);
    for (Command& command : action.commands) {
      command.action = &action;
      add(command);
    }
  }
  for (const format::Service& record : slice(tables.services, unit.record->services)) {
    Service& service = services_.emplace_back(serviceOf(unit, record));
    servicesByPlace_.emplace(service.at, &service);
    definitions_[service.name].push_back(&service);
    for (const sim::Effect& effect : sim::effectsOf(service.command)) {
      std::vector<const Service*>& daemons = daemons_[effect.setting.name];
      if (daemons.empty() || daemons.back() != &service) daemons.push_back(&service);
    }
    for (Command& command : service.onrestart) {
      command.onrestartOf = &service;
      add(command);
    }
  }
}

void Scripts::add(const Command& command) {
  const size_t number = commands_.size();
  commands_.push_back(&command);
  const std::string_view subject = command.subject();
  switch (command.op) {
    case Op::Start:
    case Op::Restart:
    case Op::ExecStart:
    case Op::Enable: return startedServices_.add(subject, number);
    case Op::ClassStart:
    case Op::ClassRestart: return startedClasses_.add(subject, number);
    case Op::InterfaceStart:
    case Op::InterfaceRestart: return startedInterfaces_.add(subject, number);
    case Op::Trigger: return raisedEvents_.add(subject, number);
    case Op::MountAll:
      if (std::ranges::count(command.words, "--early") == 0)
        raisedEvents_.add("nonencrypted", number);
      return;
    case Op::Setprop:
      if ((subject == "ctl.start" || subject == "ctl.restart") &&
          !contains(command.words.back(), "$"))
        startedServices_.add(command.words.back(), number);
      return setProperties_.add(subject, number);
    default: return;
  }
}

void Scripts::add(Import import) {
  const std::string tidy = image::tidyPath(import.word);
  if (!tidy.ends_with('}'))
    importedWords_.add(import.word.starts_with('$') ? import.word : tidy, imports_.size());
  imports_.push_back(std::move(import));
}

std::vector<const Command*> Scripts::commandsNumbered(std::vector<size_t> numbers) const {
  std::ranges::sort(numbers);
  std::vector<const Command*> found;
  for (const size_t number : numbers) {
    if (found.empty() || found.back() != commands_[number]) found.push_back(commands_[number]);
  }
  return found;
}

std::vector<const Command*> Scripts::startersOf(const Service& service) const {
  std::vector<size_t> numbers = startedServices_.find(service.name);
  for (const std::string& name : service.classes)
    std::ranges::copy(startedClasses_.find(name), std::back_inserter(numbers));
  for (const std::string& name : service.interfaces)
    std::ranges::copy(startedInterfaces_.find(name), std::back_inserter(numbers));
  return commandsNumbered(std::move(numbers));
}

std::vector<const Command*> Scripts::raisersOf(std::string_view event) const {
  return commandsNumbered(raisedEvents_.find(event));
}

std::vector<const Command*> Scripts::settersOf(std::string_view property) const {
  return commandsNumbered(setProperties_.find(property));
}

std::vector<const Import*> Scripts::importsOf(std::string_view path) const {
  std::set<const Import*> found;
  for (const size_t number : importedWords_.find(path)) found.insert(&imports_[number]);
  for (const size_t number : importedWords_.find(path.substr(0, path.rfind('/')))) {
    if (!contains(imports_[number].word, "$")) found.insert(&imports_[number]);
  }
  return {found.begin(), found.end()};
}

std::vector<const Service*> Scripts::daemonsThatSet(std::string_view name) const {
  return lookUp(daemons_, name);
}

const Action* Scripts::actionAt(std::string_view at) const { return lookUp(actionsByPlace_, at); }

std::vector<std::string_view> Scripts::paths() const {
  std::vector<std::string_view> paths;
  for (const auto& [path, lines] : lines_) paths.emplace_back(path);
  return paths;
}

std::vector<const Service*> Scripts::definitionsOf(std::string_view name) const {
  return lookUp(definitions_, name);
}

const Service* Scripts::standing(std::string_view name) const {
  const Entries defined = recording_.named(Entry::Kind::Define, name);
  return defined.empty() ? nullptr : lookUp(servicesByPlace_, defined.back()->at);
}

std::string Scripts::sourceLine(std::string_view at) const {
  const auto place = Place::parse(at);
  const auto file = place ? lines_.find(place->path) : lines_.end();
  if (file == lines_.end() || place->line > file->second.size()) return {};
  std::string line(trim(file->second[place->line - 1]));
  std::ranges::replace(line, '\t', ' ');
  return printable(line);
}

}  // namespace rc::analysis

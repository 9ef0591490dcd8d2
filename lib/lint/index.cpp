#include "lint/index.h"

#include <algorithm>

namespace rc::lint {
namespace {

using Role = PathUse::Role;

struct PathOperand {
  Op op;
  int word;  ///< 0 is the last.
  Role role;
};

constexpr PathOperand kPathOperands[] = {
    {Op::Mkdir, 1, Role::MakesDirectory},
    {Op::Write, 1, Role::MakesFile},
    {Op::Symlink, 2, Role::MakesFile},
    {Op::Copy, 2, Role::MakesFile},
    {Op::CopyPerLine, 2, Role::MakesFile},
    {Op::Chmod, 2, Role::Changes},
    {Op::Chown, 0, Role::Changes},
    {Op::Rm, 1, Role::Removes},
    {Op::Rmdir, 1, Role::Removes},
    {Op::Copy, 1, Role::Reads},
    {Op::CopyPerLine, 1, Role::Reads},
    {Op::Restorecon, 0, Role::Reads},
    {Op::RestoreconRecursive, 0, Role::Reads},
    {Op::Wait, 1, Role::Awaits},
    {Op::Mount, 3, Role::MountsOn},
};

bool counts(const Script& script) { return script.presence != Script::Presence::Never; }

template <typename T>
std::span<const T* const> lookUp(const Index::ByName<T>& lists, std::string_view name) {
  const auto found = lists.find(name);
  return found == lists.end() ? std::span<const T* const>() : found->second;
}

}  // namespace

Place ActionEntry::atEvent() const {
  const auto words = action->section->header.arguments();
  const auto event = std::ranges::find(words, action->event, &syntax::Word::text);
  return at((event == words.end() ? words.front() : *event).range);
}

const language::Instruction* ServiceEntry::option(Op op) const {
  const auto found = std::ranges::find(service->options.rbegin(), service->options.rend(), op,
                                       &language::Instruction::op);
  return found == service->options.rend() ? nullptr : &*found;
}

std::vector<std::string_view> ServiceEntry::classes() const {
  const language::Instruction* line = option(Op::Class);
  if (!line) return {"default"};
  std::vector<std::string_view> names;
  for (const syntax::Word& word : line->statement->arguments()) names.push_back(word.text);
  return names;
}

Place ServiceEntry::at(size_t word) const {
  const syntax::Statement& header = service->section->header;
  return {&script->file(), &header, header.words[word].range};
}

Index::Index(std::span<const Script> scripts) {
  for (const Script& script : scripts) {
    for (const auto& action : script.checked().actions) actions_.push_back({&script, &action});
    for (const auto& service : script.checked().services) services_.push_back({&script, &service});
  }

  reserveLines();

  uint32_t order = 0;
  const auto add = [&](Line line, std::span<const language::Instruction> instructions) {
    for (const language::Instruction& instruction : instructions) {
      line.instruction = &instruction;
      line.order = order++;
      lines_[static_cast<size_t>(instruction.op)].push_back(line);
    }
  };
  for (const auto& [script, action] : actions_) add({script, nullptr, action}, action->commands);
  for (const ServiceEntry& entry : services_) {
    add({entry.script, nullptr, nullptr, &entry}, entry.service->options);
    add({entry.script, nullptr, nullptr, &entry}, entry.service->onrestart);
    if (counts(*entry.script)) definitions_[entry.name()].push_back(&entry);
  }

  for (const Op op : {Op::Start, Op::Restart, Op::Enable, Op::ExecStart}) {
    for (const Line& line : lines(op)) {
      if (counts(*line.script)) starters_[line.last()].push_back(&line);
    }
  }
  for (const Line& line : lines(Op::Setprop)) {
    if (counts(*line.script)) setters_[line[1]].push_back(&line);
  }
  for (const Line& line : lines(Op::ClassStart)) classStarts_[line[1]].push_back(&line);
  for (const Line& line : lines(Op::Stop)) stoppers_[line[1]].push_back(&line);
  addPaths();
}

/// Lists that grow by doubling would touch twice the memory, which costs more than counting does.
void Index::reserveLines() {
  std::array<size_t, std::tuple_size_v<decltype(lines_)>> counts{};
  const auto count = [&](std::span<const language::Instruction> instructions) {
    for (const language::Instruction& instruction : instructions)
      ++counts[static_cast<size_t>(instruction.op)];
  };
  for (const ActionEntry& entry : actions_) count(entry.action->commands);
  for (const ServiceEntry& entry : services_) {
    count(entry.service->options);
    count(entry.service->onrestart);
  }
  for (size_t op = 0; op < counts.size(); ++op) lines_[op].reserve(counts[op]);
  definitions_.reserve(services_.size());
}

void Index::addPaths() {
  const auto forEachUse = [this](auto visit) {
    for (const auto& [op, position, role] : kPathOperands) {
      for (const Line& line : lines(op)) {
        const auto word = static_cast<uint32_t>(position == 0 ? line.size() - 1 : position);
        std::string_view path = line[word];
        if (word >= line.size() || path.starts_with("/sys/") || path.starts_with("/proc/"))
          continue;
        while (path.size() > 1 && path.ends_with('/')) path.remove_suffix(1);
        visit(PathUse{&line, word, role, path});
      }
    }
  };
  size_t count = 0;
  forEachUse([&](const PathUse&) { ++count; });
  paths_.reserve(count);
  forEachUse([this](const PathUse& use) {
    paths_.push_back(use);
    const bool makes = use.role == Role::MakesDirectory ||
                       (use.role == Role::MakesFile && use.line->op() != Op::Write);
    if (makes && counts(*use.line->script)) makers_[use.path].push_back(use.line);
  });
}

std::span<const ServiceEntry* const> Index::definitionsOf(std::string_view service) const {
  return lookUp(definitions_, service);
}

std::span<const Line* const> Index::startersOf(std::string_view service) const {
  return lookUp(starters_, service);
}

std::span<const Line* const> Index::settersOf(std::string_view property) const {
  return lookUp(setters_, property);
}

std::span<const Line* const> Index::makersOf(std::string_view path) const {
  return lookUp(makers_, path);
}

std::span<const Line* const> Index::classStartsOf(std::string_view name) const {
  return lookUp(classStarts_, name);
}

std::span<const Line* const> Index::stoppersOf(std::string_view service) const {
  return lookUp(stoppers_, service);
}

}  // namespace rc::lint

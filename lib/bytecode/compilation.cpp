#include "bytecode/compilation.h"

#include <unordered_set>

#include "language/diagnose.h"

namespace rc::bytecode {

Expected<Compilation> Compilation::of(Expected<Sources> sources) {
  if (!sources) return Failure(sources.error());
  auto program = lower(sources->contents);
  if (!program) return Failure(program.error());
  Compilation compilation;
  compilation.sources_ = std::move(*sources);
  compilation.program_ = std::move(*program);
  return compilation;
}

std::vector<LinkProblem> Compilation::findLinkProblems(const image::Image& image,
                                                       const property::Store& properties) const {
  Library library(image, program_.get());
  std::vector<LinkProblem> problems;
  std::unordered_set<const format::Unit*> linked;
  // A unit that the library compiles itself goes with it, and so would a path that points into it.
  const auto keepOrigins = [&](LinkProblem& problem) {
    std::erase_if(problem.related, [&](const auto& related) { return !locate(related.at).first; });
    return locate(problem.at).first != nullptr;
  };
  const auto link = [&](const auto& load) {
    Linker linker(library, image.environment, properties);
    load(linker);
    for (const Unit& unit : linker.units()) linked.insert(unit.record);
    for (LinkProblem& problem : linker.takeProblems()) {
      if (keepOrigins(problem)) problems.push_back(std::move(problem));
    }
  };

  link([](Linker& linker) {
    linker.loadBootScripts();
    linker.loadLateDirectories();
  });
  for (const format::Unit& record : program_->tables().units) {
    const Unit unit{program_.get(), &record};
    if (linked.contains(&record) || sources_.unreachable.contains(unit.path())) continue;
    link([&](Linker& linker) { linker.link(unit); });
  }
  return problems;
}

Diagnostics Compilation::loadDiagnostics(const image::Image& image,
                                         const property::Store& properties) const {
  std::set<std::string, std::less<>> unused = sources_.unreachable;
  if (!unused.empty()) {
    Library library(image, program_.get());
    Linker linker(library, image.environment, properties);
    linker.loadBootScripts();
    for (const Unit& unit : linker.units()) unused.erase(std::string(unit.path()));
  }

  Diagnostics all;
  for (const auto& [path, script] : sources_.scripts) {
    if (unused.contains(path)) continue;
    all.insert(all.end(), script->diagnostics.begin(), script->diagnostics.end());
  }
  for (const LinkProblem& problem : findLinkProblems(image, properties)) {
    if (problem.kind == LinkProblem::Kind::Absent ||
        problem.fault.rule == language::rule::kUnsetPropertyExpansion)
      continue;
    if (auto diagnostic = diagnose(problem)) all.push_back(std::move(*diagnostic));
  }
  sortDiagnostics(all);
  return all;
}

std::pair<const SourceFile*, const syntax::Statement*> Compilation::locate(Origin origin) const {
  const auto script = sources_.scripts.find(origin.path);
  if (script == sources_.scripts.end()) return {};
  return {&script->second->file, script->second->syntax.statementAt(origin.line)};
}

std::optional<Diagnostic> Compilation::diagnose(const LinkProblem& problem) const {
  const auto [file, statement] = locate(problem.at);
  if (!statement) return std::nullopt;
  Diagnostic diagnostic = language::diagnose(*file, *statement, problem.fault);
  for (const LinkProblem::Related& related : problem.related) {
    const auto [otherFile, other] = locate(related.at);
    if (other) diagnostic.notes.push_back({otherFile, other->words[1].range, related.message});
  }
  return diagnostic;
}

}  // namespace rc::bytecode

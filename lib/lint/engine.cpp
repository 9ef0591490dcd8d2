#include "lint/engine.h"

#include <set>

#include "image/property_files.h"
#include "lint/operand_check.h"

namespace rc::lint {
namespace {

using bytecode::LinkProblem;

/// The definitions that a boot drops or replaces, as path and line. Their commands never run.
using Places = std::set<std::pair<std::string_view, uint32_t>>;

std::vector<LinkProblem> link(const Project& project, Places& replaced) {
  const bytecode::Program& program = project.compilation.program();
  const property::Store properties = image::bootPropertiesOf(project.image, {});
  const bool whole = project.kind == Project::Kind::Image;

  // A file by itself cannot say what its imports are, even one that has the file's own name.
  const image::Image bare{{}, project.image.environment};
  bytecode::Library library(bare, whole ? &program : nullptr);
  bytecode::Linker linker(library, project.image.environment, properties);
  if (whole) {
    linker.loadBootScripts();
  } else {
    linker.link({&program, &program.tables().units.front()});
  }
  for (const bytecode::LinkedService& service : linker.services()) {
    if (service.overridden) replaced.emplace(service.origin().path, service.origin().line);
  }
  return whole ? project.compilation.findLinkProblems(project.image, properties)
               : linker.takeProblems();
}

}  // namespace

Diagnostics lint(const Project& project) {
  Diagnostics diagnostics;
  Places dropped;
  for (const LinkProblem& problem : link(project, dropped)) {
    if (problem.kind == LinkProblem::Kind::Absent) continue;
    dropped.emplace(problem.at.path, problem.at.line);
    if (auto diagnostic = project.compilation.diagnose(problem))
      diagnostics.push_back(std::move(*diagnostic));
  }

  const language::Environment& environment = project.image.environment;
  for (const auto& [path, script] : project.compilation.sources().scripts) {
    diagnostics.insert(diagnostics.end(), script->diagnostics.begin(), script->diagnostics.end());
    for (const language::Action& action : script->checked.actions) {
      checkCommands(script->file, action.commands, environment, diagnostics);
      checkAppNames(script->file, action.commands, environment, diagnostics);
    }
    for (const language::Service& service : script->checked.services) {
      checkAppNames(script->file, service.options, environment, diagnostics);
      if (dropped.contains({path, service.section->header.line})) continue;
      checkCommands(script->file, service.onrestart, environment, diagnostics);
    }
  }
  return diagnostics;
}

}  // namespace rc::lint

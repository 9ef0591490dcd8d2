#include "lint/linking.h"

#include <algorithm>

#include "image/paths.h"

namespace rc::lint {
namespace {

using Group = std::vector<const Script*>;

/// As many scripts as can be loaded with `seed`, on a device of the given variant.
Group groupAround(const Script& seed, image::Variant variant, std::span<const Script> scripts) {
  Group group;
  for (const Script& script : scripts) {
    const auto joins = [&](const image::Variant& own) {
      auto both = image::combine(variant, own);
      if (both) variant = std::move(*both);
      return both.has_value();
    };
    if (&script == &seed || std::ranges::any_of(script.variants, joins)) group.push_back(&script);
  }
  return group;
}

/// Sets of scripts that are loaded together, such that each script is in one at least.
std::vector<Group> groupsOf(std::span<const Script> scripts) {
  std::vector<Group> groups;
  std::unordered_set<const Script*> covered;
  for (const Script& script : scripts) {
    if (covered.contains(&script)) continue;
    groups.push_back(script.variants.empty()
                         ? Group{&script}
                         : groupAround(script, script.variants.front(), scripts));
    covered.insert(groups.back().begin(), groups.back().end());
  }
  return groups;
}

}  // namespace

Expected<std::unique_ptr<Linking>> Linking::of(bytecode::Sources sources,
                                               std::span<const Script> scripts,
                                               const Device& device) {
  auto linking = std::make_unique<Linking>();
  sources.contents.dialect = device.dialect();
  for (const Script& script : scripts) {
    const std::string& path = script.source->devicePath;
    linking->scripts_.emplace(path, &script);
    // The linker refuses no action, and lowering those would take most of the time.
    sources.contents.units[path] = &linking->outlines_.emplace_back(language::CheckedScript{
        .services = script.checked().services, .imports = script.checked().imports});
    if (path == script.devicePath() && device.dialect().importsDirectories()) {
      sources.contents.directories.emplace(parentOf(path));
    }
  }
  sources.contents.directories.erase("");
  auto compilation = bytecode::Compilation::of(std::move(sources));
  if (!compilation) return Failure(compilation.error());
  linking->compilation_ = std::move(*compilation);

  const image::Image bare{{}, device.environment};
  bytecode::Library library(bare, &linking->compilation_.program());
  for (const Group& group : groupsOf(scripts)) {
    // The other groups would take as long to run into the same limit.
    if (!linking->link(group, library, device)) break;
  }
  return linking;
}

const syntax::Statement* Linking::statementAt(bytecode::Origin origin) const {
  return scripts_.at(origin.path)->source->syntax.statementAt(origin.line);
}

bool Linking::link(const Group& group, bytecode::Library& library, const Device& device) {
  bytecode::Linker linker(library, device.environment, device.properties);
  std::unordered_set<std::string_view> linked;
  size_t seen = 0;
  for (const Script* script : group) {
    const std::string& path = script->source->devicePath;
    if (script->readByInit || !linked.contains(path)) linker.load(path);
    for (; seen < linker.units().size(); ++seen) linked.insert(linker.units()[seen].path());
  }

  for (const bytecode::LinkedService& service : linker.services()) {
    if (service.overridden) discarded_.insert(statementAt(service.origin()));
  }
  for (const bytecode::LinkProblem& problem : linker.takeProblems()) {
    if (problem.kind == bytecode::LinkProblem::Kind::Absent || problem.at.path.empty()) continue;
    // The linker follows an import also to a script that this variant does not have.
    const Script& script = *scripts_.at(problem.at.path);
    const auto isApart = [&](const bytecode::LinkProblem::Related& related) {
      return !loadTogether(script, *scripts_.at(related.at.path));
    };
    const bool isDuplicate = problem.fault.rule == language::rule::kDuplicateService;
    if (isDuplicate && std::ranges::any_of(problem.related, isApart)) continue;
    discarded_.insert(statementAt(problem.at));
    if (auto diagnostic = compilation_.diagnose(problem)) diagnostics_.push_back(*diagnostic);
  }
  return !linker.isExhausted();
}

}  // namespace rc::lint

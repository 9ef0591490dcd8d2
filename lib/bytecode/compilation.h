#pragma once

#include <memory>

#include "bytecode/linker.h"
#include "bytecode/sources.h"

namespace rc::bytecode {

/// Scripts compiled ahead of a boot into one program, with their sources kept for messages.
class Compilation {
 public:
  static Expected<Compilation> of(Expected<Sources> sources);

  const Program& program() const { return *program_; }
  std::unique_ptr<Program> takeProgram() && { return std::move(program_); }
  const Sources& sources() const { return sources_; }

  /// Links a boot with these properties, and then each other reachable script by itself.
  std::vector<LinkProblem> findLinkProblems(const image::Image& image,
                                            const property::Store& properties) const;

  /// What a device would say when it read the reachable scripts, sorted.
  Diagnostics loadDiagnostics(const image::Image& image, const property::Store& properties) const;

  /// Gives a problem its place in the sources, if it has one.
  std::optional<Diagnostic> diagnose(const LinkProblem& problem) const;

 private:
  std::pair<const SourceFile*, const syntax::Statement*> locate(Origin origin) const;

  Sources sources_;
  std::unique_ptr<Program> program_;
};

}  // namespace rc::bytecode

#pragma once

#include <deque>
#include <unordered_set>

#include "bytecode/compilation.h"
#include "lint/device.h"
#include "lint/script.h"

namespace rc::lint {

/// What init's loader makes of the scripts, over all the variants of a device.
class Linking {
 public:
  /// Takes over the sources that `scripts` point into.
  static Expected<std::unique_ptr<Linking>> of(bytecode::Sources sources,
                                               std::span<const Script> scripts,
                                               const Device& device);

  const Diagnostics& diagnostics() const { return diagnostics_; }

  /// Whether init drops a definition, or replaces it with another, on some variant.
  bool discards(const language::Service& service) const {
    return discarded_.contains(&service.section->header);
  }

 private:
  /// Says whether the linker has kept within its limits.
  bool link(const std::vector<const Script*>& group, bytecode::Library& library,
            const Device& device);
  const syntax::Statement* statementAt(bytecode::Origin origin) const;

  std::deque<language::CheckedScript> outlines_;
  bytecode::Compilation compilation_;
  std::unordered_map<std::string_view, const Script*> scripts_;
  Diagnostics diagnostics_;
  std::unordered_set<const syntax::Statement*> discarded_;
};

}  // namespace rc::lint

#pragma once

namespace rc::os {

/// Where this init is PID 1.
enum class Habitat {
  Machine,
  Container,
  Sandbox,
  /// A sandbox that has only root, so that every user and group is that one.
  SandboxWithOneId,
};

inline bool isSandbox(Habitat habitat) {
  return habitat == Habitat::Sandbox || habitat == Habitat::SandboxWithOneId;
}
inline bool hasManyIds(Habitat habitat) { return habitat != Habitat::SandboxWithOneId; }

}  // namespace rc::os

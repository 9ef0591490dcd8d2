#pragma once

#include "language/dialect.h"
#include "property/store.h"
#include "support/unique_fd.h"
#include "vm/platform.h"

namespace rc::os {

/// Android's two mount namespaces. They share every mount but those in /apex and /linkerconfig, so
/// that early services keep the APEXes that were built in while later ones see the updated ones.
class MountNamespaces {
 public:
  /// Only one, in which everything happens.
  MountNamespaces() = default;
  /// Leaves init in the bootstrap namespace. An image without /apex keeps just one.
  static Expected<MountNamespaces> create(const language::Dialect& dialect,
                                          const property::Store& properties);

  Expected<void> enterDefault();

  /// The namespace that a service must move to, or -1 if it stays in init's.
  int destinationOf(const vm::Launch& launch) const;

 private:
  UniqueFd bootstrap_;
  UniqueFd default_;
  bool inDefault_ = false;
  int api_ = 0;
};

}  // namespace rc::os

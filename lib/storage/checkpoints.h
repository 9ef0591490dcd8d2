#pragma once

#include "storage/mounting.h"

namespace rc::storage {

/// After an update, what is written to /data can be undone until vold commits it.
class Checkpoints {
 public:
  explicit Checkpoints(const Context& context) : context_(context) {}

  /// Undoes what an earlier boot did not commit. If vold wants a checkpoint, this changes the
  /// entry so that mounting it begins one.
  Expected<void> begin(Entry& entry);
  /// Takes back what `begin` did, so that the partition can be formatted.
  void abandon(Entry& entry);

 private:
  bool isWanted();

  const Context& context_;
  std::optional<bool> wanted_;
  std::string backup_;     ///< The dm-bow device, if there is one,
  std::string partition_;  ///< and what it lies on.
};

}  // namespace rc::storage

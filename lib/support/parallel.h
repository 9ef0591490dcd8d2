#pragma once

#include <cstddef>
#include <functional>

namespace rc {

/// The cores that this process may run on.
size_t usableCores();

/// Calls `work` with each index below `count`, on the calling thread and up to `threads - 1` more.
/// If the system refuses a thread, fewer do the work.
void forEachIndex(size_t count, size_t threads, const std::function<void(size_t)>& work);

}  // namespace rc

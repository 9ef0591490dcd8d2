#pragma once

#include <unistd.h>

#include <string_view>

#include "support/files.h"
#include "support/text.h"

namespace rc::framework {

/// Writes "tag: text" to standard error, in one piece since many processes share it.
template <typename... Pieces>
void log(std::string_view tag, const Pieces&... pieces) {
  (void)writeAll(STDERR_FILENO, printable(cat(tag, ": ", pieces...)) + '\n');
}

}  // namespace rc::framework

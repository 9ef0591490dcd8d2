#pragma once

#include <functional>
#include <string>

#include "framework/words.h"
#include "support/expected.h"

namespace rc::framework {

using LineReader = std::function<Expected<void>(const Words&)>;

/// Gives `read` the words of each line that has some. A word that begins with # starts a comment.
/// Stops at the first error, and puts "path:line" before it.
Expected<void> readConfig(const std::string& path, const LineReader& read);

}  // namespace rc::framework

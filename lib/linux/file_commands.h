#pragma once

#include <fcntl.h>

#include "language/operands.h"
#include "linux/habitat.h"
#include "support/expected.h"

/// The commands that work on files. As in Android's init, none follows a link in the last place
/// of a path, since the directory may belong to a less trusted user. Unlike there, none blocks.
namespace rc::os {

constexpr int kNeverBlock = O_NONBLOCK | O_NOCTTY;

/// Refuses a file that its group or others can write.
Expected<std::string> readTrustedFile(const std::string& path);
Expected<void> writeFile(const std::string& path, std::string_view content);
/// The same with other flags for open(2), and another mode for a new file.
Expected<void> writeWith(int flags, mode_t mode, const std::string& path, std::string_view content);
Expected<void> copyFile(const std::string& from, const std::string& to);
Expected<void> copyEachLine(const std::string& from, const std::string& to);

Expected<void> changeMode(const std::string& path, uint32_t mode);
/// Id::Invalid leaves that id as it is.
Expected<void> changeOwner(const std::string& path, language::Id user, language::Id group,
                           Habitat habitat);
Expected<void> makeDirectory(const language::Arguments& arguments, Habitat habitat);

/// Starts a process of the lowest priority that does the reading.
Expected<void> readAhead(const std::string& path, bool fully);

}  // namespace rc::os

#include "linux/old_file_commands.h"

#include <fcntl.h>

#include <array>
#include <climits>
#include <cstdlib>

#include "linux/commands.h"
#include "linux/file_commands.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::os {
namespace {

using language::Id;
using language::Op;
using Kind = language::Operand::Kind;

/// A path that leads nowhere is left for the command to fail on.
std::string followLinks(const std::string& path) {
  std::array<char, PATH_MAX> real{};
  return ::realpath(path.c_str(), real.data()) ? real.data() : path;
}

Expected<void> copyAnyFile(const std::string& from, const std::string& to) {
  const auto content = readFile(from);
  RC_TRY(content);
  return writeWith(O_TRUNC, 0660, to, *content);
}

}  // namespace

std::optional<Expected<void>> performByOldRules(language::Op op,
                                                const language::Arguments& arguments,
                                                const language::Dialect& dialect, Habitat habitat) {
  if (op == Op::Mkdir && !dialect.mkdirMendsExisting() && exists(arguments.text(1)))
    return Expected<void>();
  if (op == Op::Write && dialect.writesThroughLinks())
    return writeWith(0, 0622, arguments.text(1), arguments[2]);
  if (op == Op::Write && !dialect.guardsWrites())
    return writeWith(O_NOFOLLOW, 0600, arguments.text(1), arguments[2]);
  if (op == Op::Copy && !dialect.guardsWrites())
    return copyAnyFile(arguments.text(1), arguments.text(2));
  if (op == Op::Symlink && !dialect.labelsLinks())
    return perform(op, arguments, habitat, selinux::Labels());
  if (op == Op::Chmod && dialect.changesModesThroughLinks())
    return changeMode(followLinks(arguments.text(2)), arguments.get<uint32_t>(Kind::Mode));
  if (op == Op::Chown && dialect.changesModesThroughLinks()) {
    return changeOwner(followLinks(cat(arguments.word(Kind::Subject))),
                       arguments.get(Kind::User, Id::Invalid),
                       arguments.get(Kind::Group, Id::Invalid), habitat);
  }
  return std::nullopt;
}

}  // namespace rc::os

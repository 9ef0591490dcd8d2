// Arguments that init accepts, and takes for something other than was meant.

#include <cctype>

#include "language/service_config.h"
#include "lint/rules/common.h"

namespace rc::lint::rules {
namespace {

bool isOctal(std::string_view word) {
  return !word.empty() && std::ranges::all_of(word, [](char c) { return c >= '0' && c <= '7'; });
}

bool startsWithLetter(std::string_view word) {
  return !word.empty() && std::isalpha(static_cast<unsigned char>(word.front()));
}

/// Calls `visit` with each line and word that stands for a user or a group without naming one.
template <typename Visitor>
void forEachNumericId(const Project& project, Visitor visit) {
  const auto within = [&](const Line& line, size_t first, size_t end) {
    for (size_t word = first; word < std::min(end, line.size()); ++word) {
      if (!startsWithLetter(line[word])) visit(line, word);
    }
  };
  const Index& index = project.index();
  for (const Line& line : index.lines(Op::Chown)) within(line, 1, line.size() - 1);
  for (const Line& line : index.lines(Op::Mkdir)) within(line, 3, 5);
  for (const Line& line : index.lines(Op::Socket)) within(line, 4, 6);
  for (const Op op : {Op::User, Op::Group}) {
    for (const Line& line : index.lines(op)) within(line, 1, line.size());
  }
  for (const Op op : {Op::Exec, Op::ExecBackground}) {
    for (const Line& line : index.lines(op)) {
      within(line, 2, std::max<int64_t>(line.operand(OperandKind::Subject).value_or(0), 1) - 1);
    }
  }
}

/// Android has no ids from 1 to 999, and nobody writes one in octal.
bool looksLikeMode(std::string_view word) {
  return isOctal(word) && word.find_first_not_of('0') != std::string_view::npos &&
         (word.size() == 3 || (word.starts_with('0') && word.size() > 3 && word.size() <= 5));
}

void checkModeAsOwner(const Project& project, Reporter& report) {
  forEachNumericId(project, [&](const Line& line, size_t word) {
    if (!looksLikeMode(line[word])) return;
    const bool meansChmod = line.op() == Op::Chown && line.size() == 3;
    const auto id = project.device().environment.ids.decode(line[word]);
    auto finding =
        report(line.at(word), quote(line[word]), " looks like a mode, but init takes it ",
               "for id ", static_cast<uint32_t>(*id),
               " and sets no mode: ", meansChmod ? "use 'chmod'" : "name a user or group here");
    if (meansChmod) finding.suggest(line.at(0).range, "chmod");
  });
}

constexpr Rule kModeAsOwner{"mode-as-owner",
                            Severity::Warning,
                            "A mode stands where a user or group belongs.",
                            "Init accepts any number as an id, so the file goes to a user that "
                            "does not exist and keeps its "
                            "mode.",
                            "on boot\n    chown 0660 /sys/class/cores/pulse",
                            "on boot\n    chmod 0660 /sys/class/cores/pulse",
                            checkModeAsOwner};

void checkMisreadId(const Project& project, Reporter& report) {
  forEachNumericId(project, [&](const Line& line, size_t word) {
    const std::string_view text = line[word];
    if (language::isExpanded(line.op(), word, text, line.size(), project.dialect())) return;
    // To chown, -1 is "leave it as it is".
    if (parseInt(text, 0, UINT32_MAX) || (text == "-1" && line.action)) return;
    const auto id = project.device().environment.ids.decode(text);
    if (!id) return;
    report(line.at(word), quote(text), " does not start with a letter, so init reads it as the ",
           "number ", static_cast<uint32_t>(*id),
           *id == language::Id::Root ? ", which is root" : "", ": write a name or a plain number");
  });
}

constexpr Rule kMisreadId{
    "misread-id",
    Severity::Warning,
    "A user or group is neither a name nor a number.",
    "Init reads any word that does not start with a letter as a number, and one without digits as "
    "0, which is root. Service options are not expanded, so that goes for `user ${x}` too. AOSP's "
    "build check lets this pass.",
    "service vendor.clockd /vendor/bin/clockd\n    class core\n    user _system",
    "service vendor.clockd /vendor/bin/clockd\n    class core\n    user system",
    checkMisreadId};

void checkBadMode(const Project& project, Reporter& report) {
  constexpr std::pair<Op, size_t> kModes[] = {{Op::Chmod, 1}, {Op::Mkdir, 2}, {Op::Socket, 3}};
  for (const auto& [op, word] : kModes) {
    for (const Line& line : project.index().lines(op)) {
      const auto mode = line.operand(OperandKind::Mode);
      if (!mode || word >= line.size()) continue;
      const std::string_view text = line[word];
      const size_t digits = text.size() - std::min(text.find_first_not_of('0'), text.size());
      if (isOctal(text) && digits <= 4) continue;
      report(line.at(word), quote(text), " is not an octal mode up to 7777, so init sets ",
             octal(static_cast<uint32_t>(*mode)), ": write one such as 0750");
    }
  }
}

constexpr Rule kBadMode{
    "bad-mode",
    Severity::Warning,
    "A mode is not an octal number.",
    "Init does not check. `chmod` turns such a word into 07777, which is set-uid and open to all. "
    "`mkdir` reads the digits that it starts with, so an owner in the mode's place gives 0000.",
    "on boot\n    chmod g+w /dev/panel",
    "on boot\n    chmod 0660 /dev/panel",
    checkBadMode};

void checkSocketContext(const Project& project, Reporter& report) {
  for (const Line& line : project.index().lines(Op::Socket)) {
    if (line[6].empty() || !image::typeOfContext(line[6]).empty()) continue;
    report(line.at(6), quote(line[6]), " stands where an SELinux context belongs, so init cannot ",
           "make the socket and starts the service without it: a socket has only one group");
  }
}

constexpr Rule kSocketContext{
    "socket-context",
    Severity::Warning,
    "The last argument of `socket` is no SELinux context.",
    "After the user and one group comes a context such as `u:object_r:x_socket:s0`, and not a "
    "second group.",
    "service vendor.toned /vendor/bin/toned\n    class main\n"
    "    socket tone stream 0660 system graphics media",
    "service vendor.toned /vendor/bin/toned\n    class main\n"
    "    socket tone stream 0660 system graphics",
    checkSocketContext};

void checkMountOptions(const Project& project, Reporter& report) {
  std::vector<language::Operand> operands;
  const auto isFlag = [&](std::string_view word) {
    const std::string_view probe[] = {"mount", "", "", "", word};
    return language::decode(Op::Mount, probe, project.device().environment, operands) &&
           !language::Arguments({}, operands).find(OperandKind::Data);
  };
  for (const Line& line : project.index().lines(Op::Mount)) {
    for (size_t word = 4; word + 1 < line.size(); ++word) {
      if (mayExpand(line[word]) || isFlag(line[word])) continue;
      report(line.at(word), "init ignores ", quote(line[word]), ", as it is not one of its flags ",
             "and not the last word: put the file system's options last, joined by commas");
    }
  }
}

constexpr Rule kMountOptionsDropped{
    "mount-options-dropped",
    Severity::Warning,
    "`mount` ignores one of its words.",
    "Its flags are separate words. Only the last word can be the file system's options, and init "
    "skips any other that it does not know without a word.",
    "on post-fs\n    mount tmpfs tmpfs /mnt/stage mode=0750,gid=1000 nosuid nodev",
    "on post-fs\n    mount tmpfs tmpfs /mnt/stage nosuid nodev mode=0750,gid=1000",
    checkMountOptions};

void checkWritepid(const Project& project, Reporter& report) {
  if (project.api() < language::keywordOf(Op::TaskProfiles).firstApi()) return;
  for (const Line& line : project.index().lines(Op::Writepid)) {
    for (size_t word = 1; word < line.size(); ++word) {
      if (!isOneOf(baseName(line[word]), {"tasks", "cgroup.procs"})) continue;
      const std::string_view profile = language::taskProfileFor(line[word], project.dialect());
      report(line.at(word), "this ties the service to one kernel's cgroups: use 'task_profiles",
             profile.empty() ? "" : cat(' ', profile), '\'');
    }
  }
}

constexpr Rule kWritepidCgroup{
    "writepid-cgroup",
    Severity::Note,
    "`writepid` is used to join a cgroup.",
    "From API 30 `task_profiles` does that, and keeps working when the cgroups move.",
    "service vendor.statd /vendor/bin/statd\n    class main\n"
    "    writepid /dev/cpuset/system-background/tasks",
    "service vendor.statd /vendor/bin/statd\n    class main\n    task_profiles ServiceCapacityLow",
    checkWritepid};

/// What a command acts on, if running it again with nothing in between does nothing new.
std::optional<std::string> targetOf(const language::Instruction& command) {
  const auto words = command.words();
  switch (command.op) {
    case Op::Chmod:
    case Op::Chown:
    case Op::Symlink: return cat(words.front().text, ' ', words.back().text);
    case Op::Mkdir:
    case Op::Setprop:
    case Op::Restorecon:
    case Op::RestoreconRecursive:
    case Op::Write:
    case Op::ClassStart:
    case Op::Enable:
    case Op::Export:
    case Op::Insmod:
    case Op::Setrlimit:
    case Op::Start: return cat(words.front().text, ' ', words[1].text);
    default: return std::nullopt;
  }
}

void checkDuplicateCommand(const Project& project, Reporter& report) {
  const auto textOf = [](const syntax::Statement& statement) {
    std::string text;
    for (const syntax::Word& word : statement.words) text.append(word.text).append(1, '\0');
    return text;
  };
  /// For each target, the last command under one trigger.
  struct Latest {
    StringMap<const syntax::Statement*> modules;
    StringMap<const syntax::Statement*> others;
  };
  // Clearing a table takes as long as it has ever been large.
  const auto forget = [](auto& table) {
    if (!table.empty()) table = std::remove_reference_t<decltype(table)>();
  };
  StringMap<Latest> seen;
  const Script* current = nullptr;
  for (const auto& [script, action] : project.index().actions()) {
    if (std::exchange(current, script) != script) forget(seen);
    auto& [modules, others] = seen[textOf(action->section->header)];
    for (const language::Instruction& command : action->commands) {
      const auto target = targetOf(command);
      // It may bring new files about, as a mount or a module does.
      if (!target || command.op == Op::Insmod) forget(others);
      if (!target) {
        forget(modules);
        continue;
      }
      auto& latest = command.op == Op::Insmod ? modules : others;
      const syntax::Statement* earlier = std::exchange(latest[*target], command.statement);
      if (!earlier || earlier == command.statement) continue;
      if (textOf(*earlier) != textOf(*command.statement)) continue;
      report({&script->file(), command.statement, command.statement->range()},
             "this trigger has run the same command already: remove one, or correct it if "
             "something else was meant")
          .see({&script->file(), earlier, earlier->range()}, "this is the first");
    }
  }
}

constexpr Rule kDuplicateCommand{
    "duplicate-command",
    Severity::Note,
    "One trigger runs the same command twice.",
    "The second is often a copy that should have been edited. A command that undoes the first, or "
    "that may bring new files about, makes a repeat meaningful.",
    "on boot\n    chown system system /dev/buzzer0\n    chown system system /dev/buzzer0",
    "on boot\n    chown system system /dev/buzzer0\n    chown system system /dev/buzzer1",
    checkDuplicateCommand};

}  // namespace

std::vector<Rule> arguments() {
  return {kModeAsOwner,         kMisreadId,      kBadMode,         kSocketContext,
          kMountOptionsDropped, kWritepidCgroup, kDuplicateCommand};
}

}  // namespace rc::lint::rules

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "language/decoder.h"
#include "property/generation.h"
#include "property/rules.h"

namespace rc::language {
namespace {

using Kind = Operand::Kind;

constexpr int64_t kDefaultWaitMs = 5000;

/// The values are Linux's MS_* constants, which are the same on every architecture.
constexpr Named kMountFlags[] = {
    {"rw", 0},
    {"defaults", 0},
    {"ro", 1},
    {"nosuid", 1 << 1},
    {"nodev", 1 << 2},
    {"noexec", 1 << 3, 17},
    {"remount", 1 << 5},
    {"nosymfollow", 1 << 8, 35},
    {"noatime", 1 << 10},
    {"nodiratime", 1 << 11},
    {"bind", 1 << 12, 17},
    {"rec", 1 << 14, 17},
    {"unbindable", 1 << 17, 17},
    {"private", 1 << 18, 17},
    {"slave", 1 << 19, 17},
    {"shared", 1 << 20, 17},
};

Verdict chmod(Decoder& words) {
  // Init turns any other character into the mode -1, which the kernel cuts to 07777.
  const bool isOctal = words[1].find_first_not_of("01234567") == std::string_view::npos;
  return words.emit(Kind::Mode, isOctal ? lenientMode(words[1]) & 07777 : 07777);
}

/// Decodes the group even after an unknown user, as old levels go on without either.
Verdict owner(Decoder& words, size_t first, size_t end) {
  const Verdict user = first < end ? words.id(Kind::User, first) : Verdict();
  const Verdict group = first + 1 < end ? words.id(Kind::Group, first + 1) : Verdict();
  return user ? group : user;
}

Verdict chown(Decoder& words) {
  if (words.size() > 4) return fault(rule::kWrongArgumentCount, 4, "'chown' takes one path");
  Verdict named = owner(words, 1, words.size() - 1);
  words.put(Kind::Subject, static_cast<int64_t>(words.size()) - 1);
  return named;
}

bool isDirectlyUnderData(std::string_view path) {
  auto parts = split(path, '/');
  std::erase(parts, "");
  return path.starts_with('/') && parts.size() == 2 && parts[0] == "data";
}

Verdict mkdirOptions(Decoder& words) {
  static constexpr Named kActions[] = {
      {"None", int64_t(Encryption::None)},
      {"Attempt", int64_t(Encryption::Attempt)},
      {"Require", int64_t(Encryption::Require)},
      {"DeleteIfNecessary", int64_t(Encryption::DeleteIfNecessary)},
  };
  static constexpr Named kKeys[] = {{"ref", 0}, {"per_boot_ref", flag::kPerBootKey}};

  std::optional<int64_t> action;
  std::optional<int64_t> key;
  for (size_t i = 5; i < words.size(); ++i) {
    std::string_view value = words[i];
    const bool isAction = consumePrefix(value, "encryption=");
    if (!isAction && !consumePrefix(value, "key=")) {
      return fault(rule::kInvalidArgument, i,
                   "after its group 'mkdir' takes encryption= and key=, not ", quote(words[i]));
    }
    std::optional<int64_t>& option = isAction ? action : key;
    if (option) return fault(rule::kInvalidArgument, i, "this option is given twice");
    const auto chosen = isAction ? words.choose(i, value, kActions, "an encryption action")
                                 : words.choose(i, value, kKeys, "a key");
    if (!chosen) return tl::make_unexpected(chosen.error());
    option = *chosen;
  }

  if (!action && isDirectlyUnderData(words[1])) action = int64_t(Encryption::Require);
  // Up to API 33 init infers encryption for some deeper folders too, from a list of its own.
  const bool mayBeInferred = !action && words.dialect().api <= 33 && words[1].starts_with("/data/");
  if (key && action.value_or(0) == int64_t(Encryption::None) && !mayBeInferred) {
    return fault(rule::kInvalidArgument, words.size() - 1,
                 "key= is for an encrypted directory, and this one has no encryption");
  }
  if (action) words.put(Kind::Type, *action);
  if (key) words.put(Kind::Flags, *key);
  return {};
}

Verdict mkdir(Decoder& words) {
  words.put(Kind::Mode, words.size() > 2 ? lenientMode(words[2]) & 07777 : 0755);
  RC_TRY(owner(words, 3, words.size()));
  return words.dialect().api >= 30 ? mkdirOptions(words) : Verdict();
}

Verdict mount(Decoder& words) {
  constexpr int64_t kMove = 1 << 13;
  const int api = words.dialect().api;
  const bool moves = api >= 9 && api <= 13;
  const bool waits = api >= 9;
  int64_t flags = 0;
  for (size_t i = 4; i < words.size(); ++i) {
    if (const auto known = words.lookUp(words[i], kMountFlags)) {
      flags |= *known;
    } else if (moves && words[i] == "move") {
      flags |= kMove;
    } else if (waits && words[i] == "wait") {
      words.put(Kind::Milliseconds, kDefaultWaitMs);
    } else if (i + 1 == words.size()) {  // Init ignores any other word.
      words.put(Kind::Data, static_cast<int64_t>(i));
    }
  }
  return words.emit(Kind::Flags, flags);
}

Verdict requireFstab(Decoder& words) {
  if (words.size() > 1 || words.dialect().vendorApi >= 30) return {};
  return fault(rule::kWrongArgumentCount, 0, quote(words[0]),
               " needs an fstab while the vendor image is older than API 30");
}

/// Number counts the words before the flags: the fstab, and scripts to import.
Verdict mountAll(Decoder& words) {
  RC_TRY(requireFstab(words));
  size_t firstFlag = 1;
  while (firstFlag < words.size() && words[firstFlag] != "--early" &&
         words[firstFlag] != "--late") {
    ++firstFlag;
  }
  if (firstFlag < words.size()) {
    words.put(Kind::Flags, words[firstFlag] == "--early" ? flag::kEarly : flag::kLate);
  }
  return words.emit(Kind::Number, static_cast<int64_t>(firstFlag) - 1);
}

Verdict exec(Decoder& words) {
  size_t program = 1;
  for (size_t i = words.size(); i-- > 1;) {
    if (words[i] == "--") program = i + 1;
  }
  const size_t mostGroups = keywordOf(Op::Group).arityAt(words.dialect().api).most - 2;
  if (program > 5 + mostGroups) {
    return fault(rule::kWrongArgumentCount, 4 + mostGroups, quote(words[0]), " takes at most ",
                 mostGroups, " supplementary groups");
  }
  if (program >= words.size()) {
    return fault(rule::kWrongArgumentCount, program - 1, "a program must follow --");
  }
  if (program > 2 && words[1] != "-") words.put(Kind::Label, 1);
  for (size_t i = 2; i + 1 < program; ++i) {
    RC_TRY(words.id(i == 2 ? Kind::User : i == 3 ? Kind::Group : Kind::ExtraGroup, i));
  }
  return words.emit(Kind::Subject, static_cast<int64_t>(program));
}

Verdict restorecon(Decoder& words, int64_t flags) {
  static constexpr Named kFlags[] = {
      {"--recursive", flag::kRecursive},
      {"--skip-ce", flag::kSkipCredentialEncrypted},
      {"--cross-filesystems", flag::kCrossFileSystems},
      {"--force", flag::kForce, 35},
      {"--data-data", flag::kDataData, 35},
  };
  size_t firstPath = 1;
  for (size_t i = 1; i < words.size() && words.dialect().api >= 26; ++i) {
    if (!words[i].starts_with("--")) continue;
    if (i != firstPath++)
      return fault(rule::kInvalidArgument, i, "flags must come before the paths");
    const auto chosen = words.choose(i, words[i], kFlags, "a flag of restorecon");
    if (!chosen) return tl::make_unexpected(chosen.error());
    flags |= *chosen;
  }
  words.put(Kind::Flags, flags);
  return words.emit(Kind::Subject, static_cast<int64_t>(firstPath));
}

/// For commands of the form `keyword [flag] subject`.
Verdict flaggedSubject(Decoder& words, std::string_view only) {
  const bool flagged = words.size() == 3 && words.dialect().api >= 33;
  const Named choices[] = {{only, flag::kOnly}};
  if (flagged) RC_TRY(words.emitChoice(Kind::Flags, 1, choices, "a flag of this command"));
  return words.emit(Kind::Subject, flagged ? 2 : 1);
}

Verdict insmod(Decoder& words) {
  const bool forced = words[1] == "-f" && words.dialect().api >= 24;
  if (forced) words.put(Kind::Flags, flag::kForce);
  return words.emit(Kind::Subject, forced ? 2 : 1);
}

Verdict wait(Decoder& words) {
  if (words.size() < 3) return words.emit(Kind::Milliseconds, kDefaultWaitMs);
  if (words.dialect().api < 26)
    return words.emit(Kind::Milliseconds, std::max(lenientNumber(words[2]), 0) * int64_t{1000});
  const std::string text(words[2]);
  char* end = nullptr;
  errno = 0;
  const double seconds = std::strtod(text.c_str(), &end);
  const bool isNumber = !text.empty() && *end == '\0' && errno == 0 && !std::isinf(seconds);
  const bool fractions = words.dialect().api >= 30;
  if (!isNumber || seconds < 0 || !(fractions || parseInt(text))) {
    return fault(rule::kInvalidArgument, 2, "the timeout must be a ", fractions ? "" : "whole ",
                 "number of seconds, not ", quote(text));
  }
  return words.emit(
      Kind::Milliseconds,
      std::isnan(seconds) ? 0 : std::llround(std::min(seconds, double{INT32_MAX}) * 1000));
}

Verdict loglevel(Decoder& words) {
  const int api = words.dialect().api;
  if (api < 21) return words.emit(Kind::Number, lenientNumber(words[1]));
  return words.integer(1, api < 26 ? 3 : 0, 7, "the log level");
}

Verdict setting(Decoder& words) {
  const size_t longest = property::Generation{words.dialect().api}.longestName();
  if (words[1].size() > longest) {
    return fault(rule::kInvalidProperty, 1, "up to API 25 a property name has at most ", longest,
                 " characters, and this one has ", words[1].size());
  }
  const auto legal = property::checkSetting(words[1], words[2]);
  if (legal) return {};
  return fault(rule::kInvalidProperty,
               legal.error().status == property::Status::InvalidName ? 1 : 2, legal.error().reason);
}

Verdict setprop(Decoder& words) {
  RC_TRY(setting(words));
  if (words.dialect().api < 28) return {};
  if (property::isControl(words[1])) {
    return fault(rule::kInvalidProperty, 1,
                 "scripts cannot set ctl.* properties: use start, stop or restart");
  }
  if (words[1] == "selinux.restorecon_recursive") {
    return fault(rule::kInvalidProperty, 1,
                 "scripts cannot set this property: use restorecon_recursive");
  }
  return {};
}

}  // namespace

Verdict decodeCommand(Op op, Decoder& words) {
  static constexpr Named kBootstrap[] = {{"--bootstrap", flag::kBootstrap}};
  switch (op) {
    case Op::Bootchart:
      return words[1] == "start" ? Verdict() : words.emit(Kind::Flags, flag::kOff);
    case Op::Chmod: return chmod(words);
    case Op::Chown: return chown(words);
    case Op::ClassRestart: return flaggedSubject(words, "--only-enabled");
    case Op::Exec:
    case Op::ExecBackground: return exec(words);
    case Op::Insmod: return insmod(words);
    case Op::Loglevel: return loglevel(words);
    case Op::Mkdir: return mkdir(words);
    case Op::Mount: return mount(words);
    case Op::MountAll: return mountAll(words);
    case Op::PerformApexConfig:
      return words.size() > 1
                 ? words.emitChoice(Kind::Flags, 1, kBootstrap, "a flag of this command")
                 : Verdict();
    case Op::Readahead:
      return words[2] == "--fully" ? words.emit(Kind::Flags, flag::kFully) : Verdict();
    case Op::Restart: return flaggedSubject(words, "--only-if-running");
    case Op::Restorecon: return restorecon(words, 0);
    case Op::RestoreconRecursive: return restorecon(words, flag::kRecursive);
    case Op::Setprop: return setprop(words);
    case Op::Setrlimit: return words.resourceLimit();
    case Op::SwaponAll:
    case Op::UmountAll: return requireFstab(words);
    case Op::Sysclktz:
      if (words.dialect().api < 26) return words.emit(Kind::Number, lenientNumber(words[1]));
      return words.integer(1, INT32_MIN, INT32_MAX, "the offset in minutes");
    case Op::Wait: return wait(words);
    case Op::WaitForProp: return setting(words);
    default: return {};
  }
}

}  // namespace rc::language

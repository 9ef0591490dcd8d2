#include <cerrno>
#include <cstdlib>

#include "language/decoder.h"

namespace rc::language {
namespace {

using Kind = Operand::Kind;

constexpr Named kCapabilities[] = {
    {"CHOWN", 0},
    {"DAC_OVERRIDE", 1},
    {"DAC_READ_SEARCH", 2},
    {"FOWNER", 3},
    {"FSETID", 4},
    {"KILL", 5},
    {"SETGID", 6},
    {"SETUID", 7},
    {"SETPCAP", 8},
    {"LINUX_IMMUTABLE", 9},
    {"NET_BIND_SERVICE", 10},
    {"NET_BROADCAST", 11},
    {"NET_ADMIN", 12},
    {"NET_RAW", 13},
    {"IPC_LOCK", 14},
    {"IPC_OWNER", 15},
    {"SYS_MODULE", 16},
    {"SYS_RAWIO", 17},
    {"SYS_CHROOT", 18},
    {"SYS_PTRACE", 19},
    {"SYS_PACCT", 20},
    {"SYS_ADMIN", 21},
    {"SYS_BOOT", 22},
    {"SYS_NICE", 23},
    {"SYS_RESOURCE", 24},
    {"SYS_TIME", 25},
    {"SYS_TTY_CONFIG", 26},
    {"MKNOD", 27},
    {"LEASE", 28},
    {"AUDIT_WRITE", 29},
    {"AUDIT_CONTROL", 30},
    {"SETFCAP", 31},
    {"MAC_OVERRIDE", 32},
    {"MAC_ADMIN", 33},
    {"SYSLOG", 34},
    {"WAKE_ALARM", 35},
    {"BLOCK_SUSPEND", 36},
    {"AUDIT_READ", 37},
    {"PERFMON", 38, 31},
    {"BPF", 39, 31},
    {"CHECKPOINT_RESTORE", 40, 31},
};

/// Reads words as members of a set, and emits those up to any fault as the bits of one operand.
template <typename ToBits>
Verdict setOf(Decoder& words, Kind kind, std::span<const Named> choices, std::string_view what,
              ToBits toBits) {
  int64_t bits = 0;
  Verdict verdict;
  for (size_t i = 1; i < words.size() && verdict; ++i) {
    if (const auto chosen = words.choose(i, words[i], choices, what)) {
      bits |= toBits(*chosen);
    } else {
      verdict = tl::make_unexpected(chosen.error());
    }
  }
  words.put(kind, bits);
  return verdict;
}

Verdict namespaces(Decoder& words) {
  static constexpr Named kNamespaces[] = {{"pid", flag::kPidNamespace | flag::kMountNamespace},
                                          {"mnt", flag::kMountNamespace}};
  return setOf(words, Kind::Flags, kNamespaces, "a namespace", [](int64_t bits) { return bits; });
}

Verdict critical(Decoder& words) {
  for (size_t i = 1; i < words.size() && words.dialect().api >= 31; ++i) {
    const auto parts = split(words[i], '=');
    if (parts.size() != 2 || (parts[0] != "window" && parts[0] != "target")) {
      return fault(rule::kInvalidArgument, i,
                   "'critical' takes window=MINUTES and target=NAME, not ", quote(words[i]));
    }
    if (parts[0] == "target") {
      words.put(Kind::Data, static_cast<int64_t>(i));
    } else if (parts[1] == "off") {
      return words.emit(Kind::Flags, flag::kOff);
    } else if (const auto minutes = parseInt(parts[1], 0)) {
      words.put(Kind::Number, *minutes);
    } else {
      return fault(rule::kInvalidArgument, i,
                   "the window must be a whole number of minutes or 'off', not ", quote(parts[1]));
    }
  }
  return {};
}

Verdict file(Decoder& words) {
  static constexpr Named kAccess[] = {
      {"r", flag::kRead}, {"w", flag::kWrite}, {"rw", flag::kRead | flag::kWrite}};
  RC_TRY(words.emitChoice(Kind::Flags, 2, kAccess, "a kind of access"));
  if (words[1].starts_with('/') && !contains(words[1], "../")) return {};
  return fault(rule::kInvalidArgument, 1, "the path must start with / and hold no ../");
}

Verdict group(Decoder& words) {
  for (size_t i = 1; i < words.size(); ++i)
    RC_TRY(words.id(i == 1 ? Kind::Group : Kind::ExtraGroup, i));
  return {};
}

Verdict ioprio(Decoder& words) {
  static constexpr Named kClasses[] = {{"rt", 1}, {"be", 2}, {"idle", 3}};
  const bool lenient =
      words.dialect().api < 26 && lenientNumber(words[2]) >= 0 && lenientNumber(words[2]) <= 7;
  RC_TRY(lenient ? words.emit(Kind::Number, lenientNumber(words[2]))
                 : words.integer(2, 0, 7, "the I/O priority"));
  return words.emitChoice(Kind::Type, 1, kClasses, "an I/O class");
}

Verdict keycodes(Decoder& words) {
  constexpr int kLastKey = 0x2ff;
  for (size_t i = 1; i < words.size(); ++i) {
    Verdict verdict = words.integer(i, 0, kLastKey, "a key code");
    if (!verdict && words.dialect().api >= 29) return verdict;
  }
  return {};
}

Verdict rebootOnFailure(Decoder& words) {
  if (words[1].starts_with("reboot") || words[1].starts_with("shutdown")) return {};
  auto wrong = fault(rule::kInvalidArgument, 1, "this must start with 'reboot' or 'shutdown'");
  wrong.value().suggestion = cat("reboot,", words[1]);
  return wrong;
}

Verdict socketType(Decoder& words) {
  static constexpr Named kTypes[] = {{"stream", 1}, {"dgram", 2}, {"seqpacket", 5}};
  static constexpr Named kExtras[] = {{"passcred", flag::kPassCredentials, 27},
                                      {"listen", flag::kListen, 33}};
  const auto parts = split(words[2], '+');
  int64_t flags = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    const auto chosen =
        i == 0 ? words.choose(2, parts[i], kTypes, "a socket type")
               : words.choose(2, parts[i], kExtras, "something to add to a socket type");
    if (!chosen) return tl::make_unexpected(chosen.error());
    if (i == 0) {
      words.put(Kind::Type, *chosen);
    } else {
      flags |= *chosen;
    }
  }
  return flags != 0 ? words.emit(Kind::Flags, flags) : Verdict();
}

Verdict socket(Decoder& words) {
  RC_TRY(socketType(words));
  const std::string text(words[3]);
  char* end = nullptr;
  errno = 0;
  const long mode = std::strtol(text.c_str(), &end, 8);
  if (words.dialect().api >= 30 && (errno != 0 || text.empty() || *end != '\0')) {
    return fault(rule::kInvalidArgument, 3, quote(text), " is not an octal mode");
  }
  words.put(Kind::Mode, mode & 07777);
  if (words.size() > 4) RC_TRY(words.id(Kind::User, 4));
  if (words.size() > 5) RC_TRY(words.id(Kind::Group, 5));
  return words.size() > 6 ? words.emit(Kind::Label, 6) : Verdict();
}

Verdict exactly(Decoder& words, std::string_view word, std::string_view what) {
  const Named choices[] = {{word, 0}};
  RC_TRY(words.choose(1, words[1], choices, what));
  return {};
}

}  // namespace

Verdict decodeOption(Op op, Decoder& words) {
  switch (op) {
    case Op::Capabilities:
      return setOf(words, Kind::Capabilities, kCapabilities, "a capability",
                   [](int64_t number) { return int64_t{1} << number; });
    case Op::Critical: return critical(words);
    case Op::EnterNamespace: return exactly(words, "net", "a namespace that init can enter");
    case Op::File: return file(words);
    case Op::Group: return group(words);
    case Op::Ioprio: return ioprio(words);
    case Op::Keycodes: return keycodes(words);
    case Op::MemcgLimitInBytes:
    case Op::MemcgLimitPercent:
    case Op::MemcgSoftLimitInBytes:
    case Op::MemcgSwappiness: return words.integer(1, 0, INT32_MAX, "the value");
    case Op::Namespace: return namespaces(words);
    case Op::OomScoreAdjust: return words.integer(1, -1000, 1000, "the adjustment");
    case Op::Priority: return words.integer(1, -20, 19, "the priority");
    case Op::RebootOnFailure: return rebootOnFailure(words);
    case Op::RestartPeriod:
      return words.integer(1, words.dialect().forgivesCleanExits() ? 0 : 5, INT32_MAX,
                           "the period in seconds");
    case Op::Rlimit: return words.resourceLimit();
    case Op::Shutdown: return exactly(words, "critical", "a shutdown behaviour");
    case Op::Socket: return socket(words);
    case Op::TimeoutPeriod: return words.integer(1, 1, INT32_MAX, "the period in seconds");
    case Op::User: return words.id(Kind::User, 1);
    default: return {};
  }
}

}  // namespace rc::language

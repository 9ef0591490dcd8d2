#include "language/decoder.h"

#include <algorithm>
#include <cstdlib>

#include "support/spelling.h"

namespace rc::language {
namespace {

constexpr Named kResources[] = {
    {"cpu", 0},       {"fsize", 1}, {"data", 2},    {"stack", 3},
    {"core", 4},      {"rss", 5},   {"nproc", 6},   {"nofile", 7},
    {"memlock", 8},   {"as", 9},    {"locks", 10},  {"sigpending", 11},
    {"msgqueue", 12}, {"nice", 13}, {"rtprio", 14}, {"rttime", 15},
};

}  // namespace

Verdict decode(Op op, Words words, const Environment& environment, std::vector<Operand>& operands) {
  operands.clear();
  Decoder decoder(words, environment, operands);
  return keywordOf(op).kind == Keyword::Kind::Command ? decodeCommand(op, decoder)
                                                      : decodeOption(op, decoder);
}

Verdict decodeExpandedOption(Op op, Words words, const Environment& environment,
                             std::vector<Operand>& operands) {
  if (op != Op::Keycodes || words.size() != 2) return decode(op, words, environment, operands);
  std::vector<std::string_view> listed;
  if (words[1] != "none") listed = split(words[1], ',');
  listed.insert(listed.begin(), words[0]);
  Verdict verdict = decode(op, listed, environment, operands);
  if (!verdict) verdict.error().word = 1;
  return verdict;
}

bool runsDespite(Op op, const Fault& fault, const Dialect& dialect) {
  return (op == Op::Mkdir || op == Op::Chown) && fault.rule == rule::kUnknownUserOrGroup &&
         !dialect.refusesUnknownIds();
}

bool appliesInPart(Op op) {
  return op == Op::Capabilities || op == Op::Group || op == Op::Keycodes || op == Op::Namespace ||
         op == Op::Priority || op == Op::User;
}

uint32_t lenientMode(std::string_view word) {
  return static_cast<uint32_t>(std::strtoul(std::string(word).c_str(), nullptr, 8));
}

int lenientNumber(std::string_view word) {
  return static_cast<int>(std::strtol(std::string(word).c_str(), nullptr, 10));
}

Verdict Decoder::emit(Kind kind, int64_t value) {
  put(kind, value);
  return {};
}

Verdict Decoder::id(Kind kind, size_t index) {
  const std::string_view word = (*this)[index];
  if (const auto found = environment_.ids.decode(word))
    return emit(kind, static_cast<uint32_t>(*found));
  if (!dialect().refusesUnknownIds()) put(kind, static_cast<uint32_t>(Id::Invalid));
  auto unknown =
      fault(rule::kUnknownUserOrGroup, index, "no ", kind == Kind::User ? "user" : "group",
            " is named ", quote(word), " at API ", dialect().api);
  if (const auto levels = Ids::levelsOf(word)) {
    unknown.value().message += cat(" (Android has it ", *levels, ')');
  } else {
    unknown.value().suggestion = environment_.ids.closestName(word).value_or("");
  }
  return unknown;
}

Verdict Decoder::integer(size_t index, int64_t min, int64_t max, std::string_view what) {
  if (const auto value = parseInt((*this)[index], min, max)) return emit(Kind::Number, *value);
  return fault(rule::kInvalidArgument, index, what, " must be a whole number from ", min, " to ",
               max, ", not ", quote((*this)[index]));
}

Verdict Decoder::resourceLimit() {
  if (dialect().api < 26) {
    put(Kind::Resource, lenientNumber((*this)[1]));
    put(Kind::SoftLimit, lenientNumber((*this)[2]));
    return emit(Kind::HardLimit, lenientNumber((*this)[3]));
  }

  std::string_view name = (*this)[1];
  if (const auto number = parseInt(name, 0, std::size(kResources) - 1)) {
    put(Kind::Resource, *number);
  } else if (dialect().api < 28) {
    return fault(rule::kInvalidArgument, 1,
                 "before API 28 a resource is a number from 0 to 15, not ", quote(name));
  } else {
    if (!consumePrefix(name, "RLIM_") && dialect().api >= 34) consumePrefix(name, "RLIMIT_");
    const auto resource = choose(1, lowerCase(name), kResources, "a resource");
    if (!resource) return tl::make_unexpected(resource.error());
    put(Kind::Resource, *resource);
  }

  for (const size_t index : {2, 3}) {
    const std::string_view word = (*this)[index];
    const bool hasInfinity = dialect().api >= 29;
    const auto limit =
        hasInfinity && (word == "-1" || word == "unlimited") ? UINT64_MAX : parseUnsigned(word);
    if (!limit) {
      return fault(rule::kInvalidArgument, index, "a limit must be a whole number",
                   hasInfinity ? " or 'unlimited'" : "", ", not ", quote(word));
    }
    put(index == 2 ? Kind::SoftLimit : Kind::HardLimit, static_cast<int64_t>(*limit));
  }
  return {};
}

std::optional<int64_t> Decoder::lookUp(std::string_view name,
                                       std::span<const Named> choices) const {
  const auto found = std::ranges::find(choices, name, &Named::name);
  if (found == choices.end() || found->firstApi > dialect().api) return std::nullopt;
  return found->value;
}

Expected<int64_t, Fault> Decoder::choose(size_t index, std::string_view name,
                                         std::span<const Named> choices,
                                         std::string_view what) const {
  if (const auto value = lookUp(name, choices)) return *value;

  std::vector<std::string_view> names;
  for (const Named& choice : choices) {
    if (choice.name == name) {
      return fault(rule::kInvalidArgument, index, quote(name), " needs API ", choice.firstApi,
                   ", and this is API ", dialect().api);
    }
    if (choice.firstApi <= dialect().api) names.push_back(choice.name);
  }
  constexpr size_t kLongestList = 16;
  auto wrong = fault(rule::kInvalidArgument, index, quote(name), " is not ", what,
                     names.size() <= kLongestList ? cat(" (", join(names, ", "), ')') : "");
  if (name == (*this)[index]) {
    consumePrefix(name, "CAP_");
    wrong.value().suggestion = closestSpelling(name, names).value_or("");
  }
  return wrong;
}

Verdict Decoder::emitChoice(Kind kind, size_t index, std::span<const Named> choices,
                            std::string_view what) {
  const auto value = choose(index, (*this)[index], choices, what);
  if (!value) return tl::make_unexpected(value.error());
  return emit(kind, *value);
}

}  // namespace rc::language

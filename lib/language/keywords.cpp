#include "language/keywords.h"

#include <unordered_map>

namespace rc::language {
namespace {

constexpr size_t kAny = Arity::kAny;
constexpr int kNow = kNewestApi;

constexpr Keyword kKeywords[] = {
#define RC_COMMAND(name, opcode, spelling, context, lastApi, operands, summary, ...) \
  {Op::name, spelling, Keyword::Kind::Command, Keyword::Context::context, lastApi,   \
   operands, summary,  {{__VA_ARGS__}}},
#define RC_OPTION(name, opcode, spelling, lastApi, operands, summary, ...)     \
  {Op::name, spelling, Keyword::Kind::Option, Keyword::Context::Init, lastApi, \
   operands, summary,  {{__VA_ARGS__}}},
#include "language/keywords.def"
};

constexpr auto kByOpcode = [] {
  std::array<const Keyword*, 256> table{};
  for (const Keyword& keyword : kKeywords) table[static_cast<size_t>(keyword.op)] = &keyword;
  return table;
}();

}  // namespace

Arity Keyword::arityAt(int api) const {
  Arity found = arities.front();
  for (const Arity& arity : arities) {
    if (arity.firstApi != 0 && arity.firstApi <= api) found = arity;
  }
  return found;
}

std::span<const Keyword> allKeywords() { return kKeywords; }

const Keyword* findKeyword(std::string_view name) {
  static const auto kByName = [] {
    std::unordered_map<std::string_view, const Keyword*> table;
    for (const Keyword& keyword : kKeywords) table.emplace(keyword.name, &keyword);
    return table;
  }();
  const auto found = kByName.find(name);
  return found == kByName.end() ? nullptr : found->second;
}

const Keyword* findOpcode(uint32_t opcode) {
  return opcode < kByOpcode.size() ? kByOpcode[opcode] : nullptr;
}

}  // namespace rc::language

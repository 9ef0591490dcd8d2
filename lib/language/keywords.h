#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "language/dialect.h"

namespace rc::language {

enum class Op : uint8_t {
#define RC_COMMAND(name, opcode, ...) name = (opcode),
#define RC_OPTION(name, opcode, ...) name = (opcode),
#include "language/keywords.def"
};

/// How many words may follow a keyword, from one API level on.
struct Arity {
  static constexpr size_t kAny = SIZE_MAX;

  int firstApi = 0;
  size_t least = 0;
  size_t most = 0;

  bool admits(size_t count) const { return count >= least && count <= most; }
};

struct Keyword {
  enum class Kind : uint8_t { Command, Option };
  enum class Context : uint8_t { Init, Vendor };

  Op op;
  std::string_view name;
  Kind kind;
  Context context;
  int lastApi;
  std::string_view operands;
  std::string_view summary;
  std::array<Arity, 4> arities;  ///< Oldest first. The unused ones are zero.

  int firstApi() const { return arities.front().firstApi; }
  bool existsAt(int api) const { return api >= firstApi() && api <= lastApi; }
  Arity arityAt(int api) const;
};

/// Commands and then options, each by name.
std::span<const Keyword> allKeywords();

/// Null unless some level has it.
const Keyword* findKeyword(std::string_view name);
const Keyword* findOpcode(uint32_t opcode);

inline const Keyword& keywordOf(Op op) { return *findOpcode(static_cast<uint32_t>(op)); }

}  // namespace rc::language

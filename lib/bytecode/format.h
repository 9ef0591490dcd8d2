#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

#include "language/operands.h"

/// The records of a .rcb file, as docs/bytecode.md specifies them. They are used where they lie.
namespace rc::bytecode::format {

static_assert(std::endian::native == std::endian::little, "the format is little-endian");

/// As in PNG, the odd bytes show up a transfer in text mode.
constexpr std::string_view kMagic = "\x89RCB\r\n\x1a\n";
constexpr uint32_t kVersion = 1;

/// Consecutive records of another table.
struct Range {
  uint32_t first;
  uint32_t count;
};

enum class StringId : uint32_t {};

/// A string, or with the top bit set a template.
struct Word {
  static constexpr uint32_t kTemplateBit = uint32_t{1} << 31;

  uint32_t bits;

  bool isTemplate() const { return (bits & kTemplateBit) != 0; }
  uint32_t index() const { return bits & ~kTemplateBit; }
};

struct String {
  Range bytes;
};

struct Piece {
  uint32_t kind;  ///< A language::Piece::Kind.
  StringId text;
  StringId fallback;
};

struct Template {
  StringId source;
  Range pieces;
};

using language::Operand;

struct Instruction {
  /// It has no operands, and is decoded when it is reached.
  static constexpr uint16_t kDeferred = 1;

  uint16_t opcode;
  uint16_t flags;
  Range words;
  Range operands;
};

/// The source line of the instruction with the same index.
struct Line {
  uint32_t number;
};

struct Condition {
  StringId name;
  StringId value;
};

struct Action {
  uint32_t line;
  StringId event;
  Range conditions;
  Range commands;
};

struct Service {
  uint32_t line;
  StringId name;
  Range command;
  Range options;
  Range onrestart;
};

struct Import {
  uint32_t line;
  Word path;
};

struct Unit {
  StringId path;
  Range actions;
  Range services;
  Range imports;
};

struct Directory {
  StringId path;
};

struct Entry {
  StringId path;
};

/// Something that the compiler looked at, so that a change to it can be noticed.
struct Input {
  enum class Kind : uint32_t { Missing, File, Directory };

  StringId path;
  Kind kind;
  std::array<uint32_t, 2> hash;  ///< Low half first.
};

/// The tables, in file order: X(record, name).
#define RC_BYTECODE_TABLES(X)  \
  X(Unit, units)               \
  X(Action, actions)           \
  X(Condition, conditions)     \
  X(Service, services)         \
  X(Import, imports)           \
  X(Instruction, instructions) \
  X(Line, lines)               \
  X(Word, words)               \
  X(Operand, operands)         \
  X(Template, templates)       \
  X(Piece, pieces)             \
  X(Directory, directories)    \
  X(Entry, entries)            \
  X(Input, inputs)             \
  X(String, strings)           \
  X(Byte, bytes)

using Byte = char;

/// All the tables, each as a `Holder<Record>`.
template <template <typename> typename Holder>
struct Tables {
#define RC_DECLARE(Record, name) Holder<Record> name;  // NOLINT(bugprone-macro-parentheses)
  RC_BYTECODE_TABLES(RC_DECLARE)
#undef RC_DECLARE

  template <typename Visitor>
  void forEach(Visitor visit) {
#define RC_VISIT(Record, name) visit(name);
    RC_BYTECODE_TABLES(RC_VISIT)
#undef RC_VISIT
  }
};

constexpr size_t kTableCount = 16;

struct Header {
  std::array<char, 8> magic;
  uint32_t version;
  uint32_t size;
  uint64_t checksum;  ///< Of everything after this field.
  uint32_t api;
  uint32_t vendorApi;
  std::array<uint32_t, kTableCount> counts;
};

static_assert(sizeof(Header) == 96 && sizeof(Instruction) == 20 && sizeof(Operand) == 12);

/// The format's one hash function, XXH64 with seed 0.
uint64_t hash(std::string_view bytes);

inline uint64_t checksumOf(std::string_view file) {
  return hash(file.substr(offsetof(Header, api)));
}

}  // namespace rc::bytecode::format

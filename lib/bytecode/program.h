#pragma once

#include <memory>
#include <span>
#include <string>

#include "bytecode/format.h"
#include "language/expansion.h"
#include "support/expected.h"

namespace rc::bytecode {

template <typename Record>
using View = std::span<const Record>;

using TableViews = format::Tables<View>;

template <typename Record>
View<Record> slice(View<Record> table, format::Range range) {
  return table.subspan(range.first, range.count);
}

/// A verified .rcb: every index in it is in bounds. It stays at one address, since others point to
/// it.
class Program {
 public:
  static Expected<std::unique_ptr<Program>> load(std::string bytes);

  /// The file is read and not mapped, since overwriting a mapped file would crash PID 1.
  static Expected<std::unique_ptr<Program>> open(const std::string& path);

  std::string_view bytes() const { return bytes_; }
  const language::Dialect& dialect() const { return dialect_; }
  const TableViews& tables() const { return tables_; }

  std::string_view text(format::StringId id) const {
    const format::Range range = tables_.strings[static_cast<uint32_t>(id)].bytes;
    return {tables_.bytes.data() + range.first, range.count};
  }

  /// The word as it was before expansion.
  std::string_view source(format::Word word) const {
    return text(word.isTemplate() ? tables_.templates[word.index()].source
                                  : format::StringId{word.bits});
  }

  Expected<std::string, language::Fault> expand(format::Word word,
                                                const property::Store& properties) const;

  /// Expands all of `words`. A fault names the word that failed.
  Expected<std::vector<std::string>, language::Fault> expand(
      format::Range words, const property::Store& properties) const;

  uint32_t lineOf(const format::Instruction& instruction) const {
    return tables_.lines[&instruction - tables_.instructions.data()].number;
  }

 private:
  explicit Program(std::string bytes) : bytes_(std::move(bytes)) {}

  std::string bytes_;
  language::Dialect dialect_;
  TableViews tables_;
};

/// A place in a script, by the device's path.
struct Origin {
  std::string_view path;
  uint32_t line = 0;

  std::string text() const { return cat(path, ':', line); }
  bool operator==(const Origin&) const = default;
};

/// One compiled script.
struct Unit {
  const Program* program = nullptr;
  const format::Unit* record = nullptr;

  std::string_view path() const { return program->text(record->path); }
  Origin originOf(const format::Instruction& instruction) const {
    return {path(), program->lineOf(instruction)};
  }
  View<format::Instruction> instructions(format::Range range) const {
    return slice(program->tables().instructions, range);
  }
};

inline language::Op opOf(const format::Instruction& instruction) {
  return static_cast<language::Op>(instruction.opcode);
}

inline bool isDeferred(const format::Instruction& instruction) {
  return (instruction.flags & format::Instruction::kDeferred) != 0;
}

}  // namespace rc::bytecode

#include "bytecode/verifier.h"

namespace rc::bytecode {
namespace {

using language::Keyword;

class Verifier {
 public:
  explicit Verifier(const TableViews& tables) : tables_(tables), unclaimed_(tables) {}

  Expected<void> run() {
    require(tables_.lines.size() == tables_.instructions.size(),
            "the line table has the wrong length");
    for (const format::String& string : tables_.strings) claim(&TableViews::bytes, string.bytes);
    for (const format::Template& each : tables_.templates) checkTemplate(each);
    for (const format::Unit& unit : tables_.units) checkUnit(unit);
    for (const format::Directory& directory : tables_.directories) checkString(directory.path);
    for (const format::Entry& entry : tables_.entries) checkString(entry.path);
    for (const format::Input& input : tables_.inputs) {
      checkString(input.path);
      require(input.kind <= format::Input::Kind::Directory, "an input is of an unknown kind");
    }

    const TableViews& rest = unclaimed_;
    require(rest.actions.empty() && rest.conditions.empty() && rest.services.empty() &&
                rest.imports.empty() && rest.instructions.empty() && rest.words.empty() &&
                rest.operands.empty() && rest.pieces.empty() && rest.bytes.empty(),
            "a record belongs to nothing");
    if (problem_) return fail(problem_);
    return {};
  }

 private:
  void require(bool holds, const char* problem) {
    if (!holds && !problem_) problem_ = problem;
  }

  /// The records of `range`, which must be the next that nothing has claimed.
  template <typename Record>
  View<Record> claim(View<Record> TableViews::*table, format::Range range) {
    View<Record>& rest = unclaimed_.*table;
    const bool isNext =
        range.first == (tables_.*table).size() - rest.size() && range.count <= rest.size();
    require(isNext, "a range is out of place");
    if (!isNext) return {};
    const View<Record> claimed = rest.first(range.count);
    rest = rest.subspan(range.count);
    return claimed;
  }

  void checkString(format::StringId id) {
    require(static_cast<uint32_t>(id) < tables_.strings.size(), "a string does not exist");
  }

  void checkWord(format::Word word) {
    require(word.index() < (word.isTemplate() ? tables_.templates.size() : tables_.strings.size()),
            "a word does not exist");
  }

  void checkWords(format::Range range) {
    require(range.count > 0, "a statement has no words");
    for (const format::Word word : claim(&TableViews::words, range)) checkWord(word);
  }

  void checkTemplate(const format::Template& each) {
    checkString(each.source);
    for (const format::Piece& piece : claim(&TableViews::pieces, each.pieces)) {
      require(piece.kind <= uint32_t(language::Piece::Kind::Nameless),
              "a piece is of an unknown kind");
      checkString(piece.text);
      checkString(piece.fallback);
    }
  }

  void checkInstructions(format::Range range, Keyword::Kind kind) {
    for (const format::Instruction& instruction : claim(&TableViews::instructions, range)) {
      const Keyword* keyword = language::findOpcode(instruction.opcode);
      require(keyword && keyword->kind == kind, "an opcode is unknown or out of place");
      require(instruction.flags <= format::Instruction::kDeferred,
              "an instruction has unknown flags");
      checkWords(instruction.words);
      for (const format::Operand& operand : claim(&TableViews::operands, instruction.operands)) {
        require(operand.kind >= format::Operand::Kind::Mode &&
                    operand.kind <= format::Operand::kLastKind,
                "an operand is of an unknown kind");
      }
    }
  }

  void checkUnit(const format::Unit& unit) {
    checkString(unit.path);
    for (const format::Action& action : claim(&TableViews::actions, unit.actions)) {
      checkString(action.event);
      for (const format::Condition& condition : claim(&TableViews::conditions, action.conditions)) {
        checkString(condition.name);
        checkString(condition.value);
      }
      require(action.commands.count > 0, "an action has no commands");
      checkInstructions(action.commands, Keyword::Kind::Command);
    }
    for (const format::Service& service : claim(&TableViews::services, unit.services)) {
      checkString(service.name);
      checkWords(service.command);
      checkInstructions(service.options, Keyword::Kind::Option);
      checkInstructions(service.onrestart, Keyword::Kind::Command);
    }
    for (const format::Import& import : claim(&TableViews::imports, unit.imports))
      checkWord(import.path);
  }

  const TableViews& tables_;
  TableViews unclaimed_;
  const char* problem_ = nullptr;
};

}  // namespace

Expected<void> verify(const TableViews& tables) { return Verifier(tables).run(); }

}  // namespace rc::bytecode

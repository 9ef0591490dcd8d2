#include "bytecode/disassembler.h"

#include <llvm/ADT/StringExtras.h>

#include "bytecode/linker.h"

namespace rc::bytecode {
namespace {

using Kind = format::Operand::Kind;

std::string spellWord(std::string_view word) {
  const bool isBare =
      !word.empty() && word.find_first_of(" \"") == std::string_view::npos && word[0] != '#';
  return isBare ? printable(word) : cat('"', printable(word), '"');
}

std::string padded(const std::string& text, size_t width) {
  return std::string(width - std::min(width, text.size()), ' ') + text;
}

std::string operandText(const format::Operand& operand) {
  const int64_t value = operand.value();
  switch (operand.kind) {
    case Kind::Mode: return cat("mode=", octal(operand.low));
    case Kind::User: return cat("uid=", value);
    case Kind::Group: return cat("gid=", value);
    case Kind::ExtraGroup: return cat("+gid=", value);
    case Kind::Number: return cat("number=", value);
    case Kind::Flags: return cat("flags=0x", llvm::utohexstr(value, true));
    case Kind::Type: return cat("type=", value);
    case Kind::Resource: return cat("resource=", value);
    case Kind::SoftLimit: return cat("soft=", value);
    case Kind::HardLimit: return cat("hard=", value);
    case Kind::Capabilities: return cat("caps=0x", llvm::utohexstr(value, true));
    case Kind::Milliseconds: return cat("ms=", value);
    case Kind::Subject: return cat("subject=@", value);
    case Kind::Label: return cat("label=@", value);
    case Kind::Data: break;
  }
  return cat("data=@", value);
}

class Listing {
 public:
  explicit Listing(const Program& program) : program_(program), tables_(program.tables()) {}

  std::string run() {
    out_ = cat("; rcb version ", format::kVersion, ", API ", program_.dialect().api,
               ", vendor API ", program_.dialect().vendorApi, "\n; ", program_.bytes().size(),
               " bytes: ", tables_.units.size(), " units, ", tables_.actions.size(), " actions, ",
               tables_.services.size(), " services, ", tables_.instructions.size(),
               " instructions, ", tables_.strings.size(), " strings\n");
    for (const format::Entry& entry : tables_.entries)
      out_ += cat("entry ", text(entry.path), '\n');
    for (const format::Directory& directory : tables_.directories)
      out_ += cat("directory ", text(directory.path), '\n');
    for (const format::Unit& unit : tables_.units) listUnit(unit);
    return std::move(out_);
  }

 private:
  std::string text(format::StringId id) const { return spellWord(program_.text(id)); }

  /// A template is shown as its pieces, joined by +.
  std::string word(format::Word word) const {
    if (!word.isTemplate()) return spellWord(program_.source(word));
    std::vector<std::string> pieces;
    for (const format::Piece& piece :
         slice(tables_.pieces, tables_.templates[word.index()].pieces)) {
      const std::string_view fallback = program_.text(piece.fallback);
      switch (static_cast<language::Piece::Kind>(piece.kind)) {
        case language::Piece::Kind::Text: pieces.push_back(text(piece.text)); break;
        case language::Piece::Kind::Property:
          pieces.push_back(cat("${", text(piece.text),
                               fallback.empty() ? "" : ":-" + text(piece.fallback), '}'));
          break;
        default: pieces.emplace_back("<malformed>");
      }
    }
    return cat('(', join(pieces, " + "), ')');
  }

  std::string words(View<format::Word> all) const {
    std::string line;
    for (const format::Word each : all) line += cat(' ', word(each));
    return line;
  }

  void line(uint32_t number, std::string_view text) {
    out_ += cat(padded(cat(number), 6), "  ", text, '\n');
  }

  void listInstructions(format::Range range, std::string_view prefix) {
    for (const format::Instruction& instruction : slice(tables_.instructions, range)) {
      std::vector<std::string> operands;
      if (isDeferred(instruction)) operands.emplace_back("deferred");
      for (const format::Operand& operand : slice(tables_.operands, instruction.operands)) {
        operands.push_back(operandText(operand));
      }
      line(program_.lineOf(instruction),
           cat(padded(cat(instruction.opcode), 5), ' ', prefix,
               language::keywordOf(opOf(instruction)).name,
               words(slice(tables_.words, instruction.words).subspan(1)),
               operands.empty() ? "" : "  ; ", join(operands, " ")));
    }
  }

  void listUnit(const format::Unit& unit) {
    out_ += cat("\nunit ", text(unit.path), '\n');
    for (const format::Import& import : slice(tables_.imports, unit.imports)) {
      line(import.line, cat("import ", word(import.path)));
    }
    for (const format::Action& action : slice(tables_.actions, unit.actions)) {
      line(action.line, cat("on ", printable(triggersText(program_, action))));
      listInstructions(action.commands, "");
    }
    for (const format::Service& service : slice(tables_.services, unit.services)) {
      line(service.line,
           cat("service ", text(service.name), words(slice(tables_.words, service.command))));
      listInstructions(service.options, "");
      listInstructions(service.onrestart, "onrestart ");
    }
  }

  const Program& program_;
  const TableViews& tables_;
  std::string out_;
};

}  // namespace

std::string disassemble(const Program& program) { return Listing(program).run(); }

std::string spellWords(std::span<const std::string> words) {
  std::string line;
  for (const std::string& word : words) line += cat(line.empty() ? "" : " ", spellWord(word));
  return line;
}

}  // namespace rc::bytecode

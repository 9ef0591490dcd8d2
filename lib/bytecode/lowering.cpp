#include "bytecode/lowering.h"

#include <llvm/ADT/CachedHashString.h>
#include <llvm/ADT/DenseMap.h>
#include <malloc.h>

#include <cstring>

#include "support/files.h"

namespace rc::bytecode {
namespace {

/// Worth giving back to the kernel as soon as it is copied, lest the program be in memory twice.
constexpr size_t kLargeTable = size_t{1} << 20;

template <typename Record>
using Growing = std::vector<Record>;

template <typename Record>
uint32_t nextIndex(const std::vector<Record>& table) {
  return static_cast<uint32_t>(table.size());
}

/// The records that `append` adds to `table`.
template <typename Record, typename Append>
format::Range appended(const std::vector<Record>& table, Append append) {
  const uint32_t first = nextIndex(table);
  append();
  return {first, nextIndex(table) - first};
}

/// Appends records in the order in which the verifier claims them. The texts that it is given must
/// outlive it.
class Writer {
 public:
  explicit Writer(const language::Dialect& dialect) : dialect_(dialect) {}

  /// Growing the large tables by doubling would touch twice the memory.
  void reserveFor(const Contents& contents) {
    size_t instructions = 0;
    size_t words = 0;
    size_t operands = 0;
    const auto count = [&](std::span<const language::Instruction> some) {
      instructions += some.size();
      for (const language::Instruction& each : some) {
        words += each.statement->words.size();
        operands += each.operands.size();
      }
    };
    for (const auto& [path, script] : contents.units) {
      for (const language::Action& action : script->actions) count(action.commands);
      for (const language::Service& service : script->services) {
        words += service.command().size();
        count(service.options);
        count(service.onrestart);
      }
    }
    tables_.instructions.reserve(instructions);
    tables_.lines.reserve(instructions);
    tables_.words.reserve(words);
    tables_.operands.reserve(operands);
  }

  void addUnit(std::string_view path, const language::CheckedScript& script) {
    tables_.units.push_back({
        .path = intern(path),
        .actions = appended(tables_.actions,
                            [&] {
                              for (const auto& action : script.actions) addAction(action);
                            }),
        .services = appended(tables_.services,
                             [&] {
                               for (const auto& service : script.services) addService(service);
                             }),
        .imports = appended(tables_.imports,
                            [&] {
                              for (const auto& import : script.imports) addImport(import);
                            }),
    });
  }

  void addDirectory(std::string_view path) { tables_.directories.push_back({intern(path)}); }
  void addEntry(std::string_view path) { tables_.entries.push_back({intern(path)}); }
  void addInput(std::string_view path, const Fingerprint& seen) {
    tables_.inputs.push_back(
        {intern(path), seen.kind, std::bit_cast<std::array<uint32_t, 2>>(seen.hash)});
  }

  Expected<std::string> finish() {
    format::Header header{.version = format::kVersion,
                          .api = static_cast<uint32_t>(dialect_.api),
                          .vendorApi = static_cast<uint32_t>(dialect_.vendorApi)};
    format::kMagic.copy(header.magic.data(), header.magic.size());
    size_t size = sizeof header;
    size_t index = 0;
    tables_.forEach([&](const auto& table) {
      header.counts[index++] = nextIndex(table);
      size += std::span(table).size_bytes();
    });
    if (size > kLargestFile)
      return fail("the program would be larger than the limit of ", kLargestFile, " bytes");
    header.size = static_cast<uint32_t>(size);

    std::string file;
    file.reserve(size);
    file.append(reinterpret_cast<const char*>(&header), sizeof header);
    tables_.forEach([&]<typename Record>(Growing<Record>& table) {
      if (!table.empty())
        file.append(reinterpret_cast<const char*>(table.data()), std::span(table).size_bytes());
      const bool wasLarge = std::span(table).size_bytes() > kLargeTable;
      table = Growing<Record>();
      if (wasLarge) ::malloc_trim(0);
    });
    header.checksum = format::checksumOf(file);
    std::memcpy(file.data(), &header, sizeof header);
    return file;
  }

 private:
  format::StringId intern(std::string_view text) {
    const auto [entry, isNew] =
        strings_.try_emplace(llvm::CachedHashStringRef(text), nextIndex(tables_.strings));
    if (isNew) {
      tables_.strings.push_back({{nextIndex(tables_.bytes), static_cast<uint32_t>(text.size())}});
      tables_.bytes.insert(tables_.bytes.end(), text.begin(), text.end());
    }
    return format::StringId{entry->second};
  }

  format::Word word(std::string_view text, bool expanded) {
    const format::StringId source = intern(text);
    if (!expanded || !language::mayExpand(text)) return {static_cast<uint32_t>(source)};

    const auto [entry, isNew] =
        templates_.try_emplace(static_cast<uint32_t>(source), nextIndex(tables_.templates));
    if (isNew) {
      const format::Range pieces = appended(tables_.pieces, [&] {
        for (const language::Piece& piece : language::splitTemplate(text, dialect_)) {
          tables_.pieces.push_back(
              {static_cast<uint32_t>(piece.kind), intern(piece.text), intern(piece.fallback)});
        }
      });
      tables_.templates.push_back({source, pieces});
    }
    return {entry->second | format::Word::kTemplateBit};
  }

  /// `isExpanded` is asked about each word, by its index.
  template <typename Predicate>
  format::Range addWords(std::span<const syntax::Word> words, Predicate isExpanded) {
    return appended(tables_.words, [&] {
      for (size_t i = 0; i < words.size(); ++i)
        tables_.words.push_back(word(words[i].text, isExpanded(i)));
    });
  }

  void addInstruction(const language::Instruction& instruction) {
    const auto words = instruction.words();
    const auto isExpanded = [&](size_t i) {
      return instruction.deferred &&
             language::isExpanded(instruction.op, i, words[i].text, words.size(), dialect_);
    };
    tables_.instructions.push_back({
        .opcode = static_cast<uint16_t>(instruction.op),
        .flags = instruction.deferred ? format::Instruction::kDeferred : uint16_t{0},
        .words = addWords(words, isExpanded),
        .operands = {nextIndex(tables_.operands),
                     static_cast<uint32_t>(instruction.operands.size())},
    });
    tables_.operands.insert(tables_.operands.end(), instruction.operands.begin(),
                            instruction.operands.end());
    tables_.lines.push_back({instruction.statement->line});
  }

  format::Range addInstructions(std::span<const language::Instruction> instructions) {
    return appended(tables_.instructions, [&] {
      for (const auto& instruction : instructions) addInstruction(instruction);
    });
  }

  void addAction(const language::Action& action) {
    if (action.commands.empty()) return;
    const format::Range conditions = appended(tables_.conditions, [&] {
      for (const auto& condition : action.conditions) {
        tables_.conditions.push_back({intern(condition.name), intern(condition.value)});
      }
    });
    tables_.actions.push_back({action.section->header.line, intern(action.event), conditions,
                               addInstructions(action.commands)});
  }

  void addService(const language::Service& service) {
    const auto isExpanded = [&](size_t i) {
      return i == 0 ? dialect_.expandsServiceProgram() : dialect_.expandsServiceArguments();
    };
    tables_.services.push_back({
        .line = service.section->header.line,
        .name = intern(service.name().text),
        .command = addWords(service.command(), isExpanded),
        .options = addInstructions(service.options),
        .onrestart = addInstructions(service.onrestart),
    });
  }

  void addImport(const language::Import& import) {
    tables_.imports.push_back(
        {import.section->header.line, word(import.path().text, dialect_.expandsImports())});
  }

  language::Dialect dialect_;
  format::Tables<Growing> tables_;
  llvm::DenseMap<llvm::CachedHashStringRef, uint32_t> strings_;
  llvm::DenseMap<uint32_t, uint32_t> templates_;  ///< By the id of their source.
};

}  // namespace

Expected<std::unique_ptr<Program>> lower(const Contents& contents) {
  Writer writer(contents.dialect);
  writer.reserveFor(contents);
  for (const auto& [path, script] : contents.units) writer.addUnit(path, *script);
  for (const std::string& path : contents.directories) writer.addDirectory(path);
  for (const std::string& path : contents.entries) writer.addEntry(path);
  for (const auto& [path, seen] : contents.inputs) writer.addInput(path, seen);
  auto bytes = writer.finish();
  if (!bytes) return Failure(bytes.error());
  return Program::load(std::move(*bytes));
}

}  // namespace rc::bytecode

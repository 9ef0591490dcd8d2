#include "bytecode/program.h"

#include <llvm/Support/xxhash.h>

#include <cstring>

#include "bytecode/verifier.h"
#include "support/files.h"

namespace rc::bytecode {
namespace {

Expected<format::Header> readHeader(std::string_view bytes) {
  if (bytes.empty()) return fail("it is empty");
  if (!format::kMagic.starts_with(bytes.substr(0, format::kMagic.size()))) {
    return fail("it is not a compiled program: it does not start with the .rcb signature");
  }
  format::Header header{};
  std::memcpy(&header, bytes.data(), std::min(bytes.size(), sizeof header));
  if (header.version > format::kVersion) {
    return fail("it has format version ", header.version,
                ", which is newer than this tool's version ", format::kVersion,
                ": upgrade, or compile it again");
  }
  if (bytes.size() < sizeof header) return fail("it is truncated within its header");
  if (bytes.size() < header.size) {
    return fail("it is truncated: it has ", bytes.size(), " of its ", header.size, " bytes");
  }
  if (header.version == 0 || bytes.size() > header.size ||
      header.checksum != format::checksumOf(bytes)) {
    return fail("it is corrupt: its content does not match its header and checksum");
  }
  if (header.api < language::kOldestApi || header.api > language::kNewestApi ||
      header.vendorApi > header.api) {
    return fail("it is for API ", header.api, ", which this version does not know");
  }
  return header;
}

Expected<TableViews> locateTables(std::string_view bytes, const format::Header& header) {
  TableViews tables;
  uint64_t offset = sizeof header;
  size_t index = 0;
  tables.forEach([&]<typename Record>(View<Record>& table) {
    const uint64_t count = header.counts[index++];
    if (offset + count * sizeof(Record) <= bytes.size()) {
      table = {reinterpret_cast<const Record*>(bytes.data() + offset), static_cast<size_t>(count)};
    }
    offset += count * sizeof(Record);
  });
  if (offset != bytes.size()) return fail("it is corrupt: its tables do not add up to its size");
  return tables;
}

}  // namespace

uint64_t format::hash(std::string_view bytes) { return llvm::xxHash64(bytes); }

Expected<std::unique_ptr<Program>> Program::load(std::string bytes) {
  std::unique_ptr<Program> program(new Program(std::move(bytes)));
  const auto header = readHeader(program->bytes_);
  if (!header) return Failure(header.error());
  const auto tables = locateTables(program->bytes_, *header);
  if (!tables) return Failure(tables.error());
  if (const auto sound = verify(*tables); !sound) return failFrom(sound.error(), "it is corrupt");
  program->dialect_ = {static_cast<int>(header->api), static_cast<int>(header->vendorApi)};
  program->tables_ = *tables;
  return program;
}

Expected<std::unique_ptr<Program>> Program::open(const std::string& path) {
  auto bytes = readFile(path);
  if (!bytes) return Failure(bytes.error());
  auto program = load(std::move(*bytes));
  if (!program) return failFrom(program.error(), "cannot use ", quote(path));
  return program;
}

Expected<std::string, language::Fault> Program::expand(format::Word word,
                                                       const property::Store& properties) const {
  if (!word.isTemplate()) return std::string(source(word));
  std::vector<language::Piece> pieces;
  for (const format::Piece& piece : slice(tables_.pieces, tables_.templates[word.index()].pieces)) {
    pieces.push_back(
        {static_cast<language::Piece::Kind>(piece.kind), text(piece.text), text(piece.fallback)});
  }
  return language::expand(pieces, properties);
}

Expected<std::vector<std::string>, language::Fault> Program::expand(
    format::Range words, const property::Store& properties) const {
  std::vector<std::string> expanded;
  expanded.reserve(words.count);
  for (const format::Word word : slice(tables_.words, words)) {
    auto result = expand(word, properties);
    if (!result) {
      result.error().word = expanded.size();
      return tl::make_unexpected(std::move(result.error()));
    }
    expanded.push_back(std::move(*result));
  }
  return expanded;
}

}  // namespace rc::bytecode

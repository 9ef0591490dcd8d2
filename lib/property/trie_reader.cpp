#include "property/trie_reader.h"

#include <algorithm>
#include <cstring>

namespace rc::property {

using trie::Entry;
using trie::List;
using trie::Node;

/// What lies outside the file reads as zeros.
template <typename Record>
Record TrieReader::read(size_t offset) const {
  Record record{};
  if (offset <= bytes_.size() && sizeof record <= bytes_.size() - offset) {
    std::memcpy(&record, bytes_.data() + offset, sizeof record);
  }
  return record;
}

template <typename Record>
Record TrieReader::element(List list, size_t index) const {
  return read<Record>(read<uint32_t>(list.offset + index * sizeof(uint32_t)));
}

size_t TrieReader::sizeOf(List list) const {
  if (list.offset > bytes_.size()) return 0;
  return std::min<size_t>(list.count, (bytes_.size() - list.offset) / sizeof(uint32_t));
}

std::string_view TrieReader::nameOf(const Entry& entry) const {
  if (entry.name > bytes_.size()) return {};
  return std::string_view(bytes_).substr(entry.name, entry.nameSize);
}

Expected<std::vector<std::string>> TrieReader::readTable(size_t offset) const {
  const auto count = read<uint32_t>(offset);
  if (count == 0) return fail("a string table is empty or outside the file");
  std::vector<std::string> strings;
  size_t end = offset;  // Strings follow one another, which also bounds their total size.
  for (size_t i = 1; i <= count; ++i) {
    const size_t start = read<uint32_t>(offset + i * sizeof(uint32_t));
    end = start > end ? bytes_.find('\0', start) : std::string::npos;
    if (end == std::string::npos) return fail("a string is out of place");
    strings.push_back(bytes_.substr(start, end - start));
  }
  return strings;
}

Expected<TrieReader> TrieReader::parse(std::string bytes, Writer writer) {
  TrieReader reader(std::move(bytes), writer);
  const size_t size = reader.bytes_.size();
  if (size < sizeof(trie::Header)) return fail("it is too short for a header");
  const auto header = reader.read<trie::Header>(0);
  if (header.oldestReader > trie::kVersion) {
    return fail("it needs a reader of version ", header.oldestReader);
  }
  if (header.size != size) return fail("it has ", size, " bytes but should have ", header.size);
  auto contexts = reader.readTable(header.contexts);
  RC_TRY(contexts);
  auto types = reader.readTable(header.types);
  RC_TRY(types);
  reader.contexts_ = std::move(*contexts);
  reader.types_ = std::move(*types);
  return reader;
}

std::optional<Node> TrieReader::findChild(const Node& node, std::string_view name) const {
  size_t low = 0;
  size_t high = sizeOf(node.children);
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    const auto child = element<Node>(node.children, middle);
    const int order = nameOf(read<Entry>(child.entry)).compare(name);
    if (order == 0) return child;
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return std::nullopt;
}

void TrieReader::apply(const Entry& entry, Label& label) const {
  if (entry.context < contexts_.size()) {
    label.context = contexts_[entry.context];
    label.contextIndex = entry.context;
  }
  if (entry.type < types_.size()) label.type = types_[entry.type];
}

/// Passes over the entries that precede what is sought, if the list is long and in a known order.
template <typename Precedes>
size_t TrieReader::skip(List entries, size_t from, const Precedes& precedes) const {
  if (!isSearchable(entries)) return from;
  for (size_t end = entries.count; from < end;) {
    const size_t middle = from + (end - from) / 2;
    if (precedes(nameOf(element<Entry>(entries, middle)))) {
      from = middle + 1;
    } else {
      end = middle;
    }
  }
  return from;
}

void TrieReader::applyPrefix(List entries, std::string_view name, Label& label) const {
  for (size_t i = 0, count = sizeOf(entries); i < count;) {
    const auto entry = element<Entry>(entries, i);
    const std::string_view prefix = nameOf(entry);
    if (name.starts_with(prefix)) return apply(entry, label);
    ++i;
    if (!isSearchable(entries)) continue;
    // The longest match that can still come after this entry.
    const bool isPast = prefix > name.substr(0, prefix.size());
    const std::string_view sought = name.substr(0, prefix.size() - (isPast ? 1 : 0));
    i = skip(entries, i, [sought](std::string_view other) {
      return other.size() != sought.size() ? other.size() > sought.size() : other < sought;
    });
  }
}

void TrieReader::applyExact(List entries, std::string_view name, Label& label) const {
  const size_t first = skip(entries, 0, [name](std::string_view other) { return other < name; });
  const size_t end = isSearchable(entries) ? first + 1 : SIZE_MAX;
  for (size_t i = first, count = std::min(sizeOf(entries), end); i < count; ++i) {
    const auto entry = element<Entry>(entries, i);
    if (nameOf(entry) == name) return apply(entry, label);
  }
}

Label TrieReader::lookup(std::string_view name) const {
  Label label{contexts_.front(), types_.front(), 0};
  auto node = read<Node>(read<trie::Header>(0).root);
  while (true) {
    apply(read<Entry>(node.entry), label);
    applyPrefix(node.prefixes, name, label);
    const size_t dot = name.find('.');
    if (dot == std::string_view::npos) break;
    const auto child = findChild(node, name.substr(0, dot));
    if (!child) break;
    node = *child;
    name.remove_prefix(dot + 1);
  }
  applyExact(node.exacts, name, label);
  return label;
}

}  // namespace rc::property

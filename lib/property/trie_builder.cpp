#include "property/trie_builder.h"

#include <algorithm>
#include <cstring>

#include "property/trie_format.h"

namespace rc::property {

/// Lays records out in the order that Android does, so that the files are equal.
class TrieBuilder::Writer {
 public:
  explicit Writer(TrieBuilder& builder) : builder_(builder) {}

  std::string write() && {
    trie::Header header{.version = trie::kVersion, .oldestReader = trie::kVersion};
    allocate(sizeof header);
    header.contexts = writeTable(builder_.contexts_);
    header.types = writeTable(builder_.types_);
    header.root = writeNode("root", builder_.nodes_.front());
    header.size = static_cast<uint32_t>(bytes_.size());
    put(0, header);
    return std::move(bytes_);
  }

 private:
  uint32_t allocate(size_t size) {
    const size_t offset = bytes_.size();
    bytes_.resize(offset + ((size + 3) & ~size_t{3}));
    return static_cast<uint32_t>(offset);
  }

  template <typename Record>
  uint32_t put(uint32_t offset, const Record& record) {
    std::memcpy(&bytes_[offset], &record, sizeof record);
    return offset;
  }

  uint32_t writeString(std::string_view text) {
    const uint32_t offset = allocate(text.size() + 1);
    text.copy(&bytes_[offset], text.size());
    return offset;
  }

  template <typename Items, typename WriteItem>
  trie::List writeList(const Items& items, const WriteItem& writeItem) {
    const trie::List list{static_cast<uint32_t>(items.size()),
                          allocate(items.size() * sizeof(uint32_t))};
    uint32_t slot = list.offset;
    for (const auto& item : items) {
      put(slot, writeItem(item));
      slot += sizeof(uint32_t);
    }
    return list;
  }

  uint32_t writeTable(Table& table) {
    uint32_t count = 0;
    for (auto& [text, index] : table) {
      index = text.empty() ? trie::kInherited : count;
      ++count;
    }
    const uint32_t offset = allocate(sizeof(uint32_t));
    writeList(table, [this](auto& entry) { return writeString(entry.first); });
    return put(offset, count);
  }

  uint32_t writeEntry(std::string_view name, std::optional<Interned> rule) {
    const uint32_t offset = allocate(sizeof(trie::Entry));
    return put(offset, trie::Entry{writeString(name), static_cast<uint32_t>(name.size()),
                                   rule ? *rule->context : trie::kInherited,
                                   rule ? *rule->type : trie::kInherited});
  }

  template <typename Less>
  trie::List writeRules(Rules& rules, const Less& less) {
    std::ranges::stable_sort(rules, less, &Rules::value_type::first);
    return writeList(rules, [this](auto& named) { return writeEntry(named.first, named.second); });
  }

  uint32_t writeNode(std::string_view name, Node& node) {
    trie::Node record{};
    const uint32_t offset = allocate(sizeof record);
    record.entry = writeEntry(name, node.rule);
    const bool byName = node.prefixes.size() > trie::kLongList;
    record.prefixes = writeRules(node.prefixes, [byName](std::string_view a, std::string_view b) {
      return a.size() != b.size() ? a.size() > b.size() : byName && a < b;
    });
    record.exacts = writeRules(node.exacts, std::less());
    record.children = writeList(node.children, [this](auto& child) -> uint32_t {
      return writeNode(child.first, builder_.nodes_[child.second]);
    });
    return put(offset, record);
  }

  TrieBuilder& builder_;
  std::string bytes_;
};

TrieBuilder::TrieBuilder(Rule fallback) { nodes_.push_back({.rule = intern(fallback)}); }

TrieBuilder::Interned TrieBuilder::intern(Rule rule) {
  const auto placeIn = [](Table& table, std::string_view text) {
    const auto found = table.find(text);
    return &(found != table.end() ? found : table.emplace(text, 0).first)->second;
  };
  return {placeIn(contexts_, rule.context), placeIn(types_, rule.type)};
}

size_t TrieBuilder::childOf(size_t parent, std::string_view piece) {
  const size_t child = nodes_[parent].children.try_emplace(piece, nodes_.size()).first->second;
  if (child == nodes_.size()) nodes_.emplace_back();
  return child;
}

bool TrieBuilder::add(std::string_view name, Match match, Rule rule) {
  if (match == Match::Exact && name.ends_with('.')) name.remove_suffix(1);
  if (!(match == Match::Exact ? exactNames_ : prefixNames_).insert(name).second) return false;

  size_t node = 0;
  for (size_t dot = 0; (dot = name.find('.')) != std::string_view::npos;) {
    node = childOf(node, name.substr(0, dot));
    name.remove_prefix(dot + 1);
  }
  if (match == Match::Exact) {
    nodes_[node].exacts.emplace_back(name, intern(rule));
  } else if (name.empty()) {
    nodes_[node].rule = intern(rule);
  } else {
    nodes_[node].prefixes.emplace_back(name, intern(rule));
  }
  return true;
}

std::string TrieBuilder::serialize() { return Writer(*this).write(); }

}  // namespace rc::property

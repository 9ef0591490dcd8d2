#include "property/trie_builder.h"

#include <algorithm>
#include <cstring>

#include "property/trie_format.h"
#include "support/text.h"

namespace rc::property {

/// Lays records out in the order that Android does, so that the files are equal.
class TrieBuilder::Writer {
 public:
  explicit Writer(const TrieBuilder& builder)
      : nodes_(builder.nodes_),
        contexts_(builder.contexts_.begin(), builder.contexts_.end()),
        types_(builder.types_.begin(), builder.types_.end()) {}

  std::string write() && {
    trie::Header header{.version = trie::kVersion, .oldestReader = trie::kVersion};
    allocate(sizeof header);
    header.contexts = writeTable(contexts_);
    header.types = writeTable(types_);
    header.root = writeNode("root", nodes_.front());
    header.size = static_cast<uint32_t>(bytes_.size());
    put(0, header);
    return std::move(bytes_);
  }

 private:
  static uint32_t indexIn(const std::vector<std::string>& table, const std::string& text) {
    if (text.empty()) return trie::kInherited;
    return static_cast<uint32_t>(std::ranges::lower_bound(table, text) - table.begin());
  }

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

  uint32_t writeTable(const std::vector<std::string>& table) {
    const uint32_t offset = allocate(sizeof(uint32_t));
    return put(offset, writeList(table, [this](auto& text) { return writeString(text); }).count);
  }

  uint32_t writeEntry(std::string_view name, const Rule& rule) {
    const uint32_t offset = allocate(sizeof(trie::Entry));
    return put(offset, trie::Entry{writeString(name), static_cast<uint32_t>(name.size()),
                                   indexIn(contexts_, rule.context), indexIn(types_, rule.type)});
  }

  template <typename Less>
  trie::List writeRules(Rules rules, const Less& less) {
    std::ranges::stable_sort(rules, less, &Rules::value_type::first);
    return writeList(rules, [this](auto& named) { return writeEntry(named.first, named.second); });
  }

  uint32_t writeNode(std::string_view name, const Node& node) {
    trie::Node record{};
    const uint32_t offset = allocate(sizeof record);
    record.entry = writeEntry(name, node.rule.value_or(Rule{}));
    record.prefixes =
        writeRules(node.prefixes, [](auto& a, auto& b) { return a.size() > b.size(); });
    record.exacts = writeRules(node.exacts, std::less());
    record.children = writeList(node.children, [this](auto& child) -> uint32_t {
      return writeNode(child.first, nodes_[child.second]);
    });
    return put(offset, record);
  }

  const std::vector<Node>& nodes_;
  std::vector<std::string> contexts_;
  std::vector<std::string> types_;
  std::string bytes_;
};

TrieBuilder::TrieBuilder(Rule fallback) : contexts_{fallback.context}, types_{fallback.type} {
  nodes_.push_back({.rule = std::move(fallback)});
}

size_t TrieBuilder::childOf(size_t parent, std::string_view piece) {
  const size_t child = nodes_[parent].children.emplace(piece, nodes_.size()).first->second;
  if (child == nodes_.size()) nodes_.emplace_back();
  return child;
}

bool TrieBuilder::add(std::string_view name, Match match, const Rule& rule) {
  const bool endsInDot = name.ends_with('.');
  if (endsInDot) name.remove_suffix(1);
  std::vector<std::string_view> pieces = split(name, '.');
  const std::string last(pieces.back());
  pieces.pop_back();
  size_t parent = 0;
  for (const std::string_view piece : pieces) parent = childOf(parent, piece);

  if (match == Match::Prefix && endsInDot) {
    const size_t child = childOf(parent, last);
    if (nodes_[child].rule) return false;
    nodes_[child].rule = rule;
  } else {
    Rules& rules = match == Match::Exact ? nodes_[parent].exacts : nodes_[parent].prefixes;
    if (std::ranges::find(rules, last, &Rules::value_type::first) != rules.end()) return false;
    rules.emplace_back(last, rule);
  }
  contexts_.insert(rule.context);
  types_.insert(rule.type);
  return true;
}

std::string TrieBuilder::serialize() const { return Writer(*this).write(); }

}  // namespace rc::property

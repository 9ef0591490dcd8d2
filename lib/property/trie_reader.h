#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "property/trie_format.h"
#include "support/expected.h"

namespace rc::property {

/// What property_contexts says of a name. The views last as long as what they were looked up in.
struct Label {
  std::string_view context;
  std::string_view type;
  size_t contextIndex;  ///< In `contexts()`.
};

/// Reads a serialized property_info. A damaged one gives wrong labels, never a wild access.
class TrieReader {
 public:
  enum class Writer { Unknown, Ours };

  static Expected<TrieReader> parse(std::string bytes, Writer writer = Writer::Unknown);

  Label lookup(std::string_view name) const;

  /// Sorted, and never empty.
  const std::vector<std::string>& contexts() const { return contexts_; }
  const std::string& bytes() const { return bytes_; }

 private:
  TrieReader(std::string bytes, Writer writer) : bytes_(std::move(bytes)), writer_(writer) {}

  template <typename Record>
  Record read(size_t offset) const;
  template <typename Record>
  Record element(trie::List list, size_t index) const;
  size_t sizeOf(trie::List list) const;
  std::string_view nameOf(const trie::Entry& entry) const;
  Expected<std::vector<std::string>> readTable(size_t offset) const;
  std::optional<trie::Node> findChild(const trie::Node& node, std::string_view name) const;
  bool isSearchable(trie::List entries) const {
    return writer_ == Writer::Ours && entries.count > trie::kLongList;
  }
  template <typename Precedes>
  size_t skip(trie::List entries, size_t from, const Precedes& precedes) const;
  void applyPrefix(trie::List entries, std::string_view name, Label& label) const;
  void applyExact(trie::List entries, std::string_view name, Label& label) const;
  void apply(const trie::Entry& entry, Label& label) const;

  std::string bytes_;
  Writer writer_;
  std::vector<std::string> contexts_;
  std::vector<std::string> types_;
};

}  // namespace rc::property

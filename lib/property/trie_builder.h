#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

namespace rc::property {

/// Collects the rules of property_contexts files and writes them as a property_info. The names that
/// it is given must outlive it.
class TrieBuilder {
 public:
  struct Rule {
    std::string_view context;
    std::string_view type;  ///< Empty to inherit one.
  };

  enum class Match { Prefix, Exact };

  /// Writing recurses on the pieces of a name, so callers keep to this many.
  static constexpr size_t kMostPieces = 256;

  explicit TrieBuilder(Rule fallback);
  TrieBuilder(const TrieBuilder&) = delete;
  TrieBuilder& operator=(const TrieBuilder&) = delete;

  /// False, and nothing changes, if the name has such a rule already. `name` is not empty.
  bool add(std::string_view name, Match match, Rule rule);

  std::string serialize();

 private:
  class Writer;
  /// Texts with their places in the file, which are known once all have been seen.
  using Table = std::map<std::string, uint32_t, std::less<>>;

  struct Interned {
    const uint32_t* context;
    const uint32_t* type;
  };
  using Rules = std::vector<std::pair<std::string_view, Interned>>;

  struct Node {
    std::optional<Interned> rule;  ///< For a prefix that ends in a dot.
    Rules prefixes;
    Rules exacts;
    std::map<std::string_view, size_t> children;  ///< Indexes in `nodes_`.
  };

  Interned intern(Rule rule);
  size_t childOf(size_t parent, std::string_view piece);

  std::vector<Node> nodes_;  ///< The root is first.
  Table contexts_;
  Table types_;
  std::unordered_set<std::string_view> exactNames_;
  std::unordered_set<std::string_view> prefixNames_;
};

}  // namespace rc::property

#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace rc::property {

/// Collects the rules of property_contexts files and writes them as a property_info.
class TrieBuilder {
 public:
  struct Rule {
    std::string context;
    std::string type;  ///< Empty to inherit one.
  };

  enum class Match { Prefix, Exact };

  /// Writing recurses on the pieces of a name, so callers keep to this many.
  static constexpr size_t kMostPieces = 256;

  explicit TrieBuilder(Rule fallback);

  /// False, and nothing changes, if the name has such a rule already. `name` is not empty.
  bool add(std::string_view name, Match match, const Rule& rule);

  std::string serialize() const;

 private:
  class Writer;
  using Rules = std::vector<std::pair<std::string, Rule>>;

  struct Node {
    std::optional<Rule> rule;  ///< For a prefix that ends in a dot.
    Rules prefixes;
    Rules exacts;
    std::map<std::string, size_t> children;  ///< Indexes in `nodes_`.
  };

  size_t childOf(size_t parent, std::string_view piece);

  std::vector<Node> nodes_;  ///< The root is first.
  std::set<std::string> contexts_;
  std::set<std::string> types_;
};

}  // namespace rc::property

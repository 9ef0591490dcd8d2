#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/string_map.h"

namespace rc::image {

/// The little of an SELinux policy that decides what a script can do. It is no policy compiler:
/// where a rule is beyond it, it takes the rule to grant more rather than less.
class Policy {
 public:
  /// An image's compiled policy, and a source tree's type enforcement files.
  void addCil(std::string_view text);
  void addSource(std::string_view text);

  bool declares(std::string_view type) const { return types_.contains(type); }
  std::vector<std::string_view> types() const { return {types_.begin(), types_.end()}; }

  /// Whether running a file of this type takes init's child to a domain of its own.
  bool transitionsFromInit(std::string_view type) const { return anyHolds(entryPoints_, type); }
  bool hasTransitions() const { return !entryPoints_.empty(); }

  bool letsVendorInitRead(std::string_view type) const { return isGranted(readers_, type); }
  bool letsVendorInitSet(std::string_view type) const { return isGranted(setters_, type); }

  /// Whether a type is, or has, the attribute `name`.
  bool holds(std::string_view name, std::string_view type) const { return holds(name, type, 0); }

 private:
  /// A CIL expression: a name, or a list.
  struct Expression {
    std::string name;
    std::vector<Expression> items;
  };

  struct Grant {
    std::string source;
    std::string target;
  };

  static Expression parse(std::string_view& text, int depth);
  void addCilStatement(Expression statement);
  void addSourceStatement(std::span<const std::string_view> words);

  bool holds(std::string_view name, std::string_view type, int depth) const;
  bool holds(const Expression& set, std::string_view type, int depth) const;
  bool anyHolds(const std::vector<std::string>& names, std::string_view type) const;
  bool isGranted(const std::vector<Grant>& grants, std::string_view type) const;

  std::set<std::string, std::less<>> types_;
  StringMap<std::vector<Expression>> attributes_;
  std::vector<std::string> entryPoints_;
  std::vector<Grant> readers_;
  std::vector<Grant> setters_;
  mutable StringMap<bool> known_;  ///< Of `holds`: attributes are built from each other.
};

}  // namespace rc::image

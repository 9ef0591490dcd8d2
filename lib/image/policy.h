#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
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
  bool transitionsFromInit(std::string_view type) const { return holds(kEntryPoints, type); }
  bool hasTransitions() const { return attributes_.contains(kEntryPoints); }

  bool letsVendorInitRead(std::string_view type) const { return isGranted(readers_, type); }
  bool letsVendorInitSet(std::string_view type) const { return isGranted(setters_, type); }

  /// Whether a type is, or has, the attribute `name`. Several threads may ask at once.
  bool holds(std::string_view name, std::string_view type) const;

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

  /// An attribute's members: the types that it names, and what has to be looked into.
  struct Members {
    std::unordered_set<std::string_view> types;
    std::vector<const Expression*> others;
  };

  /// Worked out when it is first needed, after all of the policy has been added.
  struct Answers {
    std::mutex mutex;
    StringMap<Members> members;
    StringMap<bool> holds;  ///< Attributes are built from each other.
    std::map<std::pair<const std::vector<Grant>*, std::string>, bool> granted;
  };

  /// Taken for an attribute. No policy can give one this name.
  static constexpr std::string_view kEntryPoints = "entry points";

  static Expression parse(std::string_view& text, int depth);
  void addCilStatement(Expression statement);
  void addSourceStatement(std::span<const std::string_view> words);
  void addMember(std::string_view attribute, std::string_view name);

  void gather(const Expression& set, Members& members) const;
  bool holds(std::string_view name, std::string_view type, int depth) const;
  bool holds(const Expression& set, std::string_view type, int depth) const;
  bool isGranted(const std::vector<Grant>& grants, std::string_view type) const;

  std::set<std::string, std::less<>> types_;
  StringMap<std::vector<Expression>> attributes_;
  std::vector<Grant> readers_;
  std::vector<Grant> setters_;
  std::unique_ptr<Answers> answers_ = std::make_unique<Answers>();
};

}  // namespace rc::image

#include "lint/rule.h"

#include <algorithm>

#include "lint/rules/groups.h"
#include "support/spelling.h"

namespace rc::lint {

std::span<const Rule> allRules() {
  static const std::vector<Rule> kRules = [] {
    std::vector<Rule> all;
    for (const auto group :
         {rules::reading, rules::arguments, rules::triggers, rules::serviceNames,
          rules::serviceSetup, rules::programs, rules::imports, rules::paths, rules::ordering,
          rules::properties, rules::selinux, rules::cycles, rules::unsupported}) {
      const std::vector<Rule> rules = group();
      all.insert(all.end(), rules.begin(), rules.end());
    }
    std::ranges::sort(all, {}, &Rule::name);
    return all;
  }();
  return kRules;
}

Expected<const Rule*> findRule(std::string_view name) {
  const auto found = std::ranges::lower_bound(allRules(), name, {}, &Rule::name);
  if (found != allRules().end() && found->name == name) return &*found;
  std::vector<std::string_view> names;
  for (const Rule& rule : allRules()) names.push_back(rule.name);
  const auto closest = closestSpelling(name, names);
  return fail("no rule is named ", quote(name),
              closest ? cat("; did you mean ", quote(*closest), '?') : "; see rclint --list-rules");
}

}  // namespace rc::lint

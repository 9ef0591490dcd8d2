#include "image/platform_facts.h"

#include <algorithm>
#include <span>

namespace rc::image {
namespace {

using Kind = PlatformFacts::Kind;

struct Fact {
  std::string_view name;
  std::string_view detail;
  Kind kind;
  uint8_t firstApi;
  uint8_t lastApi;

  bool holdsAt(int api) const { return api >= firstApi && api <= lastApi; }
};

constexpr Fact kFacts[] = {
#define RC_FACT(kind, name, detail, ...) {name, detail, Kind::kind, __VA_ARGS__},
#include "image/platform_facts.def"
#undef RC_FACT
};

constexpr std::string_view kOtherServices[] = {
#include "image/platform_services.def"
};

std::span<const Fact> factsOf(Kind kind) {
  return {std::ranges::lower_bound(kFacts, kind, {}, &Fact::kind),
          std::ranges::upper_bound(kFacts, kind, {}, &Fact::kind)};
}

std::span<const Fact> factsOf(Kind kind, std::string_view name) {
  const auto facts = factsOf(kind);
  return {std::ranges::lower_bound(facts, name, {}, &Fact::name),
          std::ranges::upper_bound(facts, name, {}, &Fact::name)};
}

}  // namespace

std::optional<std::string_view> PlatformFacts::detail(Kind kind, std::string_view name) const {
  for (const Fact& fact : factsOf(kind, name)) {
    if (fact.holdsAt(api_)) return fact.detail;
  }
  return std::nullopt;
}

std::vector<std::string_view> PlatformFacts::names(Kind kind) const {
  std::vector<std::string_view> names;
  for (const Fact& fact : factsOf(kind)) {
    if (fact.holdsAt(api_)) names.push_back(fact.name);
  }
  return names;
}

std::optional<std::pair<int, int>> PlatformFacts::levelsOf(Kind kind, std::string_view name) {
  const auto facts = factsOf(kind, name);
  if (facts.empty()) return std::nullopt;
  return std::pair(std::ranges::min(facts, {}, &Fact::firstApi).firstApi,
                   std::ranges::max(facts, {}, &Fact::lastApi).lastApi);
}

bool PlatformFacts::mayDefineService(std::string_view name) const {
  // A service that left init.rc mostly moved to a script of its own, which the table does not see.
  const auto levels = levelsOf(Kind::Service, name);
  return (levels && levels->first <= api_) ||
         std::ranges::find(kOtherServices, name) != std::end(kOtherServices);
}

std::vector<std::string_view> PlatformFacts::eventsAfter(std::string_view event) const {
  return fields(detail(Kind::Sequence, event).value_or(""));
}

property::ContextsFile PlatformFacts::propertyContexts() const {
  property::ContextsFile file{"plat_property_contexts"};
  for (const Fact& fact : factsOf(Kind::Property)) {
    if (!fact.holdsAt(api_)) continue;
    const std::string_view label = fact.detail.substr(0, fact.detail.find(' '));
    file.text +=
        cat(fact.name, " u:object_r:", label, ":s0", fact.detail.substr(label.size()), '\n');
  }
  return file;
}

std::optional<PlatformFacts::Access> PlatformFacts::vendorAccess(std::string_view label) const {
  const auto access = detail(Kind::PropertyLabel, label);
  if (!access) return std::nullopt;
  return *access == "set" ? Access::Set : *access == "read" ? Access::Read : Access::None;
}

}  // namespace rc::image

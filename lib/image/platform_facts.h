#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "property/contexts.h"

namespace rc::image {

/// What stock Android brings to a boot at one API level: all that a device tree leaves unsaid.
class PlatformFacts {
 public:
  /// In the order of platform_facts.def.
  enum class Kind {
    ActionableProperty,  ///< API 28's fixed list of what vendor scripts may trigger on.
    Directory,           ///< A script makes it. The detail is "encrypted" if it gets a policy.
    Domain,              ///< An SELinux domain.
    Import,              ///< The word of an import, which a device is free not to satisfy.
    InitEvent,           ///< Init's own code raises it.
    Property,            ///< A line of property_contexts. The detail is its label and the rest.
    PropertyLabel,       ///< The detail is what vendor_init may do: "set", "read" or nothing.
    ScriptEvent,         ///< A script raises it.
    Sequence,            ///< The events that an event raises, or with no name those of the start.
    Service,             ///< A script defines or starts it.
    SetProperty,         ///< A script sets it.
    StartedClass,
  };

  enum class Access { None, Read, Set };

  explicit PlatformFacts(int api) : api_(api) {}

  bool has(Kind kind, std::string_view name) const { return detail(kind, name).has_value(); }
  std::optional<std::string_view> detail(Kind kind, std::string_view name) const;
  std::vector<std::string_view> names(Kind kind) const;

  /// The first and last levels that have the fact, whatever this level is.
  static std::optional<std::pair<int, int>> levelsOf(Kind kind, std::string_view name);

  /// Whether any part of the platform, an APEX included, may define the service.
  bool mayDefineService(std::string_view name) const;

  bool raises(std::string_view event) const {
    return has(Kind::InitEvent, event) || has(Kind::ScriptEvent, event);
  }

  /// The events that `event` queues, in order. For no event, those with which init starts a boot.
  std::vector<std::string_view> eventsAfter(std::string_view event) const;

  /// The stock plat_property_contexts. It is empty before API 28.
  property::ContextsFile propertyContexts() const;

  /// What vendor scripts may do with properties of a label, if the platform has that label.
  std::optional<Access> vendorAccess(std::string_view label) const;

 private:
  int api_;
};

}  // namespace rc::image

#pragma once

#include "property/rules.h"
#include "support/string_map.h"

namespace rc::property {

/// The properties as init itself sees them.
class Store {
 public:
  /// Empty if unset, which init does not tell apart from an empty value.
  std::string_view get(std::string_view name) const {
    const auto found = values_.find(name);
    return found == values_.end() ? std::string_view() : found->second;
  }

  bool has(std::string_view name) const { return values_.contains(name); }

  bool isTrue(std::string_view name) const {
    const std::string_view value = get(name);
    return value == "1" || value == "y" || value == "yes" || value == "on" || value == "true";
  }

  std::optional<int64_t> getInt(std::string_view name) const { return parseInt(get(name)); }

  /// Whether `set` would succeed.
  SetResult admits(std::string_view name, std::string_view value) const {
    RC_TRY(checkSetting(name, value));
    return admitsChangeOf(name);
  }

  SetResult admitsChangeOf(std::string_view name) const {
    if (isReadOnly(name) && has(name)) {
      return refuse(Status::ReadOnly,
                    cat(quote(name), " is read-only, and already ", quote(get(name))));
    }
    return {};
  }

  SetResult set(std::string_view name, std::string_view value) {
    RC_TRY(admits(name, value));
    assign(name, value);
    return {};
  }

  /// Sets what `admits` has already allowed.
  void assign(std::string_view name, std::string_view value) {
    if (const auto found = values_.find(name); found != values_.end()) {
      found->second = value;
    } else {
      values_.emplace(name, value);
    }
  }

  const StringMap<std::string>& all() const { return values_; }

 private:
  StringMap<std::string> values_;
};

}  // namespace rc::property

#pragma once

#include <deque>
#include <functional>
#include <string>

#include "property/generation.h"
#include "support/warn.h"

namespace rc::os {

/// The trees that clients have asked to have relabelled. They are done one at a time and in order,
/// because each sender waits for the one property to take its own path.
class RelabelQueue {
 public:
  /// Begins on a tree, and calls its second argument later, when that is done.
  using Begin = std::function<Expected<void>(const std::string&, std::function<void()>)>;
  using Announce = std::function<void(const property::Setting&)>;

  RelabelQueue(Begin begin, Announce announce, Warn warn)
      : begin_(std::move(begin)), announce_(std::move(announce)), warn_(std::move(warn)) {}

  /// An empty value only clears the property.
  static bool isRequest(const property::Setting& setting, property::Generation generation) {
    return generation.relabelsOnRequest() && setting.name == "selinux.restorecon_recursive" &&
           !setting.value.empty();
  }

  /// False if too many are waiting.
  bool add(property::Setting request);

 private:
  void beginNext();
  void finishFirst();

  Begin begin_;
  Announce announce_;
  Warn warn_;
  std::deque<property::Setting> requests_;  ///< The first is being worked on.
};

}  // namespace rc::os

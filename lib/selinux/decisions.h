#pragma once

#include <string>

#include "property/contexts.h"
#include "support/string_map.h"

namespace rc::selinux {

struct Verdict {
  bool allowed;
  /// In the kernel's words, for audit2allow. Where a denial is not enforced it comes only once, and
  /// not at all if the policy says dontaudit.
  std::string denial;
};

/// What the loaded policy says about setting properties. Asking the kernel costs more than the rest
/// of a set, so answers are kept until the policy, a boolean or the mode changes.
class Decisions {
 public:
  explicit Decisions(const property::Contexts& contexts);
  Decisions(const Decisions&) = delete;
  Decisions& operator=(const Decisions&) = delete;
  ~Decisions();

  /// Whether a process in the context `source` may make a setting, or send a ctl.* message.
  Verdict maySet(const std::string& source, const property::Setting& setting);

 private:
  struct Decision {
    bool granted;
    bool permissive;
    bool audited;
    bool answered;  ///< Asking fails while init is out of descriptors, for one.
  };

  static Decision ask(const std::string& source, const std::string& target);
  Decision& decide(const std::string& source, std::string_view target);
  void forgetIfStale();

  const property::Contexts& contexts_;
  bool seesChanges_;  ///< The kernel's status page is mapped.
  std::pair<int, int> policyAndMode_;
  StringMap<Decision> known_;  ///< By source and target.
};

}  // namespace rc::selinux

#include "selinux/decisions.h"

#include <selinux/avc.h>
#include <selinux/selinux.h>

namespace rc::selinux {
namespace {

/// Each application has a context of its own, so there is no end to them.
constexpr size_t kMostKnown = 1024;

}  // namespace

Decisions::Decisions(const property::Contexts& contexts)
    : contexts_(contexts), seesChanges_(::selinux_status_open(0) == 0) {}

Decisions::~Decisions() {
  if (seesChanges_) ::selinux_status_close();
}

/// Asks the kernel directly: libselinux's own check allows everything on a system without
/// /etc/selinux/config, which Android is.
Decisions::Decision Decisions::ask(const std::string& source, const std::string& target) {
  const security_class_t kind = ::string_to_security_class("property_service");
  const access_vector_t set = kind == 0 ? 0 : ::string_to_av_perm(kind, "set");
  av_decision answer{};
  const bool answered = set != 0 && ::security_compute_av_flags_raw(source.c_str(), target.c_str(),
                                                                    kind, set, &answer) == 0;
  if (set == 0 ? ::security_deny_unknown() == 0 : answered && (answer.allowed & set) != 0)
    return {.granted = true, .answered = answered};
  return {.permissive =
              (answer.flags & SELINUX_AVD_FLAGS_PERMISSIVE) != 0 || ::security_getenforce() == 0,
          .audited = !answered || (answer.auditdeny & set) != 0,
          .answered = answered};
}

void Decisions::forgetIfStale() {
  if (!seesChanges_ || known_.size() >= kMostKnown) known_.clear();
  if (!seesChanges_) return;
  const std::pair current(::selinux_status_policyload(), ::selinux_status_getenforce());
  if (std::exchange(policyAndMode_, current) == current) return;
  known_.clear();
  ::selinux_flush_class_cache();
}

Decisions::Decision& Decisions::decide(const std::string& source, std::string_view target) {
  Decision& decision = known_[cat(source, ' ', target)];
  if (!decision.answered) decision = ask(source, std::string(target));
  return decision;
}

Verdict Decisions::maySet(const std::string& source, const property::Setting& setting) {
  forgetIfStale();
  std::string name = setting.name;
  if (property::isControl(name)) {
    // Older policies name only the service, and mean these three messages.
    const bool isOld = name == "ctl.start" || name == "ctl.stop" || name == "ctl.restart";
    if (isOld && decide(source, contexts_.lookup("ctl." + setting.value).context).granted)
      return {true};
    name += cat('$', setting.value);
  }
  const std::string_view target = contexts_.lookup(name).context;
  Decision& decision = decide(source, target);
  if (decision.granted || (decision.permissive && !std::exchange(decision.audited, false)))
    return {true};
  return {decision.permissive,
          cat("avc: denied { set } for property=", printable(name), " scontext=", printable(source),
              " tcontext=", printable(target),
              " tclass=property_service permissive=", int{decision.permissive})};
}

}  // namespace rc::selinux

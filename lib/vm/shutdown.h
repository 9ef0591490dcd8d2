#pragma once

#include "vm/outcome.h"
#include "vm/supervisor.h"

namespace rc::vm {

/// Reads a value of sys.powerctl, such as "reboot,recovery".
Expected<Outcome> parsePowerCommand(std::string_view command, const property::Store& properties);

/// Brings the services down once the `on shutdown` actions have run: SIGTERM, a wait, and SIGKILL.
/// Shutdown-critical services are started instead, and are left for the platform's last step.
class ServiceShutdown {
 public:
  ServiceShutdown(const Outcome& goal, Supervisor& supervisor, Properties& properties,
                  Journal& journal, Instant now);

  /// Returns when to call again, or nothing once the services are gone.
  std::optional<Instant> advance(Instant now);

 private:
  std::vector<Service*> stillRunning();

  Supervisor& supervisor_;
  Journal& journal_;
  Instant killAt_;
  bool killed_ = false;
};

}  // namespace rc::vm

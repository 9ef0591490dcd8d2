#include "framework/log.h"
#include "framework/server/service.h"

namespace rc::framework {
namespace {

class PowerService : public SystemService {
 public:
  explicit PowerService(Runtime& runtime) : runtime_(runtime) {}

  Expected<Words> call(const Credentials& caller, const Words& request) override {
    if (request.size() > 2 || (request[0] != "reboot" && request[0] != "shutdown")) {
      return fail("the calls are: reboot [TARGET], shutdown [REASON]");
    }
    RC_TRY(requireOperator(caller));
    const std::string command = cat(request[0], ',', request.size() == 2 ? request[1] : "");
    log("power", "pid ", caller.pid, " asked for ", quote(command));
    RC_TRY(runtime_.setProperty("sys.powerctl", command));
    return Words();
  }

 private:
  Runtime& runtime_;
};

}  // namespace

std::unique_ptr<SystemService> makePowerService(ServiceContext& context) {
  return std::make_unique<PowerService>(context.runtime);
}

}  // namespace rc::framework

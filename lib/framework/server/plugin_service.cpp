#include "framework/host.h"
#include "framework/library.h"
#include "framework/server/service.h"

namespace rc::framework {
namespace {

class PluginService : public SystemService {
 public:
  PluginService(Runtime& runtime, const std::string& name, std::string library)
      : host_(runtime, name), library_(std::move(library)) {}

  Expected<void> start() override {
    const auto library = Library::load(library_);
    if (!library) return Failure(library.error());
    auto* const begin = library->find<decltype(rc_service_start)>("rc_service_start");
    if (!begin) return fail(quote(library_), " does not define rc_service_start");
    bootPhase_ = library->find<decltype(rc_service_boot_phase)>("rc_service_boot_phase");
    call_ = library->find<decltype(rc_service_call)>("rc_service_call");
    return check("rc_service_start", begin(&host_));
  }

  Expected<void> enterPhase(RcPhase phase) override {
    if (!bootPhase_) return {};
    return check("rc_service_boot_phase", bootPhase_(&host_, phase));
  }

  bool takesCalls() const override { return call_ != nullptr; }

  Expected<Words> call(const Credentials& caller, const Words& request) override {
    host_.takeReply();
    Words words = request;
    const int status =
        call_(&host_, caller.uid, static_cast<int>(words.size()), argvOf(words).data());
    Words lines = host_.takeReply();
    if (status != 0 && !lines.empty()) return fail(join(lines, " "));
    RC_TRY(check("rc_service_call", status));
    return lines;
  }

 private:
  static Expected<void> check(std::string_view function, int status) {
    if (status != 0) return fail(function, " returned ", status);
    return {};
  }

  Host host_;
  std::string library_;
  decltype(rc_service_boot_phase)* bootPhase_ = nullptr;
  decltype(rc_service_call)* call_ = nullptr;
};

}  // namespace

std::unique_ptr<SystemService> makePluginService(Runtime& runtime, const std::string& name,
                                                 const std::string& library) {
  return std::make_unique<PluginService>(runtime, name, library);
}

}  // namespace rc::framework

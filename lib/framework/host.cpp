#include "framework/host.h"

#include "framework/log.h"

namespace rc::framework {

Host::Host(Runtime& runtime, std::string name)
    : RcHost{}, runtime_(runtime), name_(std::move(name)) {
  log = [](RcHost* host, const char* message) { framework::log(of(host).name_, message); };

  getProperty = [](RcHost* host, const char* property) {
    of(host).lastValue_ = of(host).runtime_.property(property);
    return of(host).lastValue_.c_str();
  };

  setProperty = [](RcHost* host, const char* property, const char* value) {
    const auto set = of(host).runtime_.setProperty(property, value);
    if (!set) framework::log(of(host).name_, set.error().message);
    return set ? 0 : -1;
  };

  resource = [](RcHost* host, const char* path, size_t* size) -> const void* {
    const auto bytes = of(host).runtime_.preloaded().resource(path);
    *size = bytes ? bytes->size() : 0;
    return bytes ? bytes->data() : nullptr;
  };

  reply = [](RcHost* host, const char* line) { of(host).reply_.emplace_back(line); };
}

}  // namespace rc::framework

#include "framework/server/system_server.h"

#include <cstdio>
#include <list>

#include "framework/log.h"
#include "framework/registry/publication.h"
#include "framework/server/manifest.h"
#include "framework/server/service.h"

namespace rc::framework {
namespace {

constexpr std::string_view kServerTag = "system_server";

/// After a crash init may restart us before servicemanager.
constexpr Duration kRegistryPatience = std::chrono::seconds(30);

bool isSo(const Condition& condition, const Runtime& runtime) {
  switch (condition.test) {
    case Condition::Test::FactoryTest: return runtime.factoryTest() == FactoryTest::LowLevel;
    case Condition::Test::CoreOnly: return runtime.coreOnly();
    case Condition::Test::IsTrue: return runtime.isTrue(condition.property);
    case Condition::Test::Equals: return runtime.property(condition.property) == condition.value;
  }
  return false;
}

Expected<std::unique_ptr<SystemService>> makeService(const ServiceEntry& entry,
                                                     ServiceContext& context) {
  if (!entry.library.empty()) return makePluginService(context.runtime, entry.name, entry.library);
  if (entry.name == "activity") return makeActivityService(context);
  if (entry.name == "package") return makePackageService(context);
  if (entry.name == "power") return makePowerService(context);
  if (entry.name == "watchdog") return makeWatchdog(context);
  return fail("it names no library, and is not one of activity, package, power and watchdog");
}

/// Runs no destructor or exit handler, since services may have threads that are still at work.
[[noreturn]] void die(const Error& error) {
  log(kServerTag, "fatal: ", error.message);
  std::fflush(nullptr);
  std::_Exit(1);
}

class SystemServer {
 public:
  SystemServer(Runtime& runtime, EventLoop& loop)
      : context_{.runtime = runtime,
                 .loop = loop,
                 .finishBoot = [this] { enterPhase(RcPhaseBootCompleted); }},
        registry_(runtime.layout().registry(), kRegistryPatience) {}

  void boot(const std::vector<ServiceEntry>& manifest) {
    startStage(manifest, Stage::Bootstrap);
    enterPhase(RcPhaseWaitForDefaultDisplay);
    startStage(manifest, Stage::Core);
    if (context_.runtime.isTrue("ro.debuggable") && context_.runtime.isTrue("debug.crash_system")) {
      die({"debug.crash_system is set"});
    }
    startStage(manifest, Stage::Other);
    enterPhase(RcPhaseLockSettingsReady);
    enterPhase(RcPhaseSystemServicesReady);
    enterPhase(RcPhaseActivityManagerReady);
    enterPhase(RcPhaseThirdPartyAppsCanStart);
  }

 private:
  struct Slot {
    ServiceEntry entry;
    std::unique_ptr<SystemService> service;  ///< Kept after a failure, for its library's sake.
    std::unique_ptr<Publication> publication;
    bool failed = false;
  };

  void startStage(const std::vector<ServiceEntry>& manifest, Stage stage) {
    for (const ServiceEntry& entry : manifest) {
      if (entry.stage != stage || !isWanted(entry)) continue;
      Slot& slot = slots_.emplace_back(Slot{entry});
      attempt(slot, "the start", [&] { return start(slot); });
      if (!slot.failed) log(kServerTag, "started ", entry.name);
    }
  }

  bool isWanted(const ServiceEntry& entry) const {
    for (const Condition& condition : entry.conditions) {
      if (isSo(condition, context_.runtime) == condition.wanted) continue;
      log(kServerTag, "not starting ", entry.name, ", which runs ", condition.text);
      return false;
    }
    return true;
  }

  Expected<void> start(Slot& slot) {
    auto service = makeService(slot.entry, context_);
    if (!service) return Failure(service.error());
    slot.service = std::move(*service);
    RC_TRY(slot.service->start());
    if (!slot.service->takesCalls()) return {};

    const auto answer = [this, &slot](const Credentials& caller, const Words& request) {
      return context_.pulse.during(cat("a call of service ", slot.entry.name),
                                   [&] { return slot.service->call(caller, request); });
    };
    auto publication = Publication::create(context_.loop, registry_, slot.entry.name, answer);
    if (!publication) return Failure(publication.error());
    slot.publication = std::move(*publication);
    return {};
  }

  void enterPhase(RcPhase phase) {
    if (phase <= phase_) die({cat("boot phase ", int{phase}, " cannot follow ", phase_)});
    phase_ = phase;
    log(kServerTag, "boot phase ", phase_);
    for (Slot& slot : slots_) {
      if (slot.failed) continue;
      attempt(slot, cat("boot phase ", phase_), [&] { return slot.service->enterPhase(phase); });
    }
  }

  /// Takes a step of a service's boot, and deals with its failure as its stage demands.
  void attempt(Slot& slot, std::string_view step, const std::function<Expected<void>()>& take) {
    const std::string what = cat(step, " of service ", slot.entry.name);
    const auto taken = context_.pulse.during(what, take);
    if (taken) return;
    const Error error{cat(what, " failed: ", taken.error().message)};
    if (slot.entry.stage != Stage::Other) die(error);
    log(kServerTag, error.message, "; going on without it");
    slot.failed = true;
    slot.publication.reset();
  }

  ServiceContext context_;
  Registry registry_;
  std::list<Slot> slots_;
  int phase_ = 0;
};

void countStart(const Runtime& runtime) {
  constexpr std::string_view kCount = "sys.system_server.start_count";
  const int64_t count = parseInt(runtime.property(kCount), 0).value_or(0) + 1;
  if (const auto set = runtime.setProperty(kCount, cat(count)); !set) {
    log(kServerTag, set.error().message);
  }
}

}  // namespace

void runSystemServer(Runtime& runtime) {
  countStart(runtime);
  const auto manifest = readServiceManifest(runtime.layout().serviceManifest());
  if (!manifest) die(manifest.error());
  const auto loop = EventLoop::create();
  if (!loop) die(loop.error());
  SystemServer server(runtime, **loop);
  server.boot(*manifest);
  while (true) (*loop)->poll();
}

Expected<void> hostService(Runtime& runtime, const std::string& name, const std::string& library) {
  const auto loop = EventLoop::create();
  if (!loop) return Failure(loop.error());
  const auto service = makePluginService(runtime, name, library);
  RC_TRY(service->start());
  if (!service->takesCalls()) return fail(quote(library), " does not define rc_service_call");
  const auto publication =
      Publication::create(**loop, Registry(runtime.layout().registry(), kRegistryPatience), name,
                          std::bind_front(&SystemService::call, service.get()));
  if (!publication) return Failure(publication.error());
  while ((*publication)->registered()) (*loop)->poll();
  return fail(quote(name), " can no longer be found, so it ends");
}

}  // namespace rc::framework

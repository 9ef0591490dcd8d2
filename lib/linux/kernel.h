#pragma once

#include <memory>

#include "linux/children.h"
#include "linux/keychords.h"
#include "linux/relabel_queue.h"
#include "linux/sandbox_consoles.h"
#include "linux/second_stage.h"
#include "linux/signals.h"
#include "linux/status_socket.h"
#include "property/persistent.h"
#include "property/server.h"
#include "property/shared_areas.h"
#include "vm/platform.h"

namespace rc::os {

/// The platform of a real PID 1: one thread around one epoll loop.
class Kernel final : public vm::Platform {
 public:
  /// `trace` may be null.
  static Expected<std::unique_ptr<Kernel>> create(Habitat habitat, int api,
                                                  const property::Contexts& contexts,
                                                  vm::Journal& journal, Log& log, Trace* trace);
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  ~Kernel() override { consoles_.drain(); }

  std::vector<property::Setting> begin(const image::Image& image,
                                       const property::Store& properties) override {
    return device_.begin(image, properties);
  }
  Expected<void> checkVendorSetting(const property::Setting& setting) override {
    return device_.checkVendorSetting(setting);
  }
  Expected<void> checkVendorTrigger(std::string_view property) override {
    return device_.checkVendorTrigger(property);
  }

  void endEarlyInit() override;
  void endBooting() override { unmarkBooting(); }
  void beginShutdown(const vm::Outcome& goal) override { device_.beginShutdown(goal); }

  Instant now() override { return EventLoop::now(); }
  std::chrono::seconds unixTime() override;
  void idle(vm::Machine& machine, Instant deadline) override;

  Expected<vm::Pid> spawn(const vm::Launch& launch) override;
  void signalGroup(vm::Pid leader, vm::Signal signal) override;
  bool hasSurvivors(vm::Pid leader) override {
    return device_.groups() && device_.groups()->isPopulated(static_cast<pid_t>(leader));
  }
  std::optional<vm::Exit> nextExit() override { return children_.nextExit(); }

  Expected<std::optional<vm::ErrandId>> delegate(const vm::Errand& errand) override {
    return device_.delegate(errand);
  }
  std::optional<vm::ErrandReport> collect(vm::ErrandId id) override { return device_.collect(id); }
  Expected<void> perform(language::Op op, const language::Arguments& arguments) override;
  Expected<vm::DataEncryption> mountAll(std::string_view fstab,
                                        const language::Arguments& arguments,
                                        const property::Store& properties) override;
  bool hasAppeared(const std::string& path, bytecode::Origin waiter) override;
  Expected<std::string> readTrustedFile(const std::string& path) override;

  Expected<void> publish(std::string_view name, std::string_view value) override {
    return areas_.set(name, value);
  }
  std::vector<property::Setting> loadPersistent() override;
  Expected<void> storePersistent(const property::Setting& setting) override {
    return persistent_.store(setting);
  }

  void watchKeys(std::set<std::set<int>> chords) override;

 private:
  Kernel(Habitat habitat, int api, const property::Contexts& contexts, vm::Journal& journal,
         Log& log, Trace* trace, std::unique_ptr<EventLoop> loop, Signals signals,
         property::SharedAreas areas);

  Expected<void> listen();
  Expected<void> openSockets();
  EventLoop::Subscription flush(Sink& sink);
  bool findUsbController();
  void handleSignals();
  property::SetResult checkSender(const property::Request& request);
  void handleRequest(property::Request request, const property::Reply& reply);

  Habitat habitat_;
  property::Generation generation_;
  vm::Journal& journal_;
  Log& log_;
  Trace* trace_;
  vm::Machine* machine_ = nullptr;  ///< Set while it is idle, which is when handlers run.

  std::unique_ptr<EventLoop> loop_;
  Signals signals_;
  EventLoop::Subscription signalled_;
  Device device_;
  property::SharedAreas areas_;
  Children children_;
  RelabelQueue relabels_;
  property::PersistentStore persistent_;
  std::unique_ptr<property::Server> propertyServer_;
  std::unique_ptr<StatusSocket> statusSocket_;
  std::unique_ptr<Keychords> keychords_;
  SandboxConsoles consoles_;
};

}  // namespace rc::os

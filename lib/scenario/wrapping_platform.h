#pragma once

#include "vm/platform.h"

namespace rc::scenario {

/// Passes on everything that does not concern processes or the passing of time.
class WrappingPlatform : public vm::Platform {
 public:
  explicit WrappingPlatform(vm::Platform& world) : world_(world) {}

  std::vector<property::Setting> begin(const image::Image& image,
                                       const property::Store& properties) override {
    return world_.begin(image, properties);
  }
  Expected<void> checkVendorSetting(const property::Setting& setting) override {
    return world_.checkVendorSetting(setting);
  }
  Expected<void> checkVendorTrigger(std::string_view property) override {
    return world_.checkVendorTrigger(property);
  }
  bool hasSurvivors(vm::Pid leader) override { return world_.hasSurvivors(leader); }
  void endEarlyInit() override { world_.endEarlyInit(); }
  void endBooting() override { world_.endBooting(); }
  Instant now() override { return world_.now(); }
  std::chrono::seconds unixTime() override { return world_.unixTime(); }

  Expected<std::optional<vm::ErrandId>> delegate(const vm::Errand& errand) override {
    return world_.delegate(errand);
  }
  void beginShutdown(const vm::Outcome& goal) override { world_.beginShutdown(goal); }
  std::optional<vm::ErrandReport> collect(vm::ErrandId id) override { return world_.collect(id); }
  Expected<void> perform(language::Op op, const language::Arguments& arguments) override {
    return world_.perform(op, arguments);
  }
  Expected<vm::DataEncryption> mountAll(std::string_view fstab,
                                        const language::Arguments& arguments,
                                        const property::Store& properties) override {
    return world_.mountAll(fstab, arguments, properties);
  }
  bool hasAppeared(const std::string& path, bytecode::Origin waiter) override {
    return world_.hasAppeared(path, waiter);
  }
  Expected<std::string> readTrustedFile(const std::string& path) override {
    return world_.readTrustedFile(path);
  }

  Expected<void> publish(std::string_view name, std::string_view value) override {
    return world_.publish(name, value);
  }
  std::vector<property::Setting> loadPersistent() override { return world_.loadPersistent(); }
  Expected<void> storePersistent(const property::Setting& setting) override {
    return world_.storePersistent(setting);
  }
  void watchKeys(std::set<std::set<int>> chords) override { world_.watchKeys(std::move(chords)); }

 protected:
  vm::Platform& world() { return world_; }

 private:
  vm::Platform& world_;
};

}  // namespace rc::scenario

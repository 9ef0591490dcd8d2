#pragma once

#include <deque>
#include <map>

#include "linux/log.h"
#include "linux/storage_commands.h"
#include "support/event_loop.h"
#include "support/warn.h"
#include "vm/platform.h"

namespace rc::os {

/// Work that init leaves to other processes, so that it never waits for it.
class Errands {
 public:
  using Work = std::function<vm::ErrandReport(const Warn&)>;

  Errands(EventLoop& loop, const Log& log) : loop_(loop), log_(log) {}

  /// Does `work` in a forked copy of init. With `then`, the report goes there and is not kept.
  Expected<vm::ErrandId> fork(const Work& work, std::function<void(vm::ErrandReport)> then = {});

  /// Has a command carried out in the vendor_init domain, by a helper that stays.
  Expected<vm::ErrandId> askVendorInit(const vm::Errand& errand,
                                       std::optional<FileEncryption> encryption);
  /// The next such command gets a new helper, which is in init's mount namespace of that time.
  void retireVendorInit();

  std::optional<vm::ErrandReport> collect(vm::ErrandId id);

 private:
  struct Worker {
    UniqueFd socket;
    EventLoop::Subscription readable;
    std::deque<vm::ErrandId> owed;
    bool confined = false;  ///< It may not have init make settings.
    std::function<void(vm::ErrandReport)> then;
  };

  Expected<pid_t> hire(const Work& work);
  void receive(pid_t pid);

  EventLoop& loop_;
  const Log& log_;
  std::map<pid_t, Worker> workers_;
  pid_t vendorInit_ = 0;
  std::map<vm::ErrandId, vm::ErrandReport> reports_;
  uint64_t lastId_ = 0;
};

/// The helper's side: carries out what init sends to its standard input.
int vendorInitMain();

}  // namespace rc::os

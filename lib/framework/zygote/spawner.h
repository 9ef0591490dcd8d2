#pragma once

#include <functional>

#include "framework/zygote/specialise.h"
#include "framework/zygote/zygote.h"

namespace rc::framework {

/// A child between the fork and its entry point.
struct Starting {
  pid_t pid = 0;
  UniqueFd channel;  ///< Becomes readable when the child has got there, or has failed.

  /// Once `channel` is readable, says which.
  bool succeeded() const;
};

/// Makes zygote's children.
class Spawner {
 public:
  Spawner(Runtime& runtime, const ZygoteOptions& options);

  bool changesIds() const { return ids_ == Ids::Change; }

  Expected<Starting> startSystemServer();

  /// Starts what `arguments` ask for, if `peer` may have it.
  Expected<Starting> start(const Words& arguments, const Credentials& peer);

  /// If Android's pool of unspecialised processes is enabled, forks the next child ahead of its
  /// request. Otherwise lets go of any such spare.
  void keepSpare();

 private:
  /// Runs in the child, which holds no descriptor of zygote's but its end of the channel.
  using Preparation = std::function<Expected<Main>(int channel)>;

  Expected<Starting> fork(const Preparation& prepare);
  [[noreturn]] void becomeChild(const Preparation& prepare, UniqueFd channel) noexcept;

  struct Order {
    SpawnRequest request;
    Identity identity;
  };
  Expected<Order> check(const Words& arguments, const Credentials& peer) const;
  Expected<Main> carryOut(const Order& order);
  Expected<Main> awaitOrder(int channel);

  Runtime& runtime_;
  const ZygoteOptions& options_;
  const Ids ids_;
  const bool factoryTest_;
  Starting spare_;
};

}  // namespace rc::framework

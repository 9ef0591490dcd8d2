#pragma once

#include <string>

#include "framework/sockets.h"
#include "framework/words.h"

namespace rc::framework {

/// A connection to a zygote.
class ZygoteClient {
 public:
  static Expected<ZygoteClient> connect(const Address& address, Duration patience = {});

  /// Sends a request to start a process, and returns its pid.
  Expected<pid_t> spawn(const Words& arguments);

  /// Sends --query-abi-list or --get-pid.
  Expected<std::string> query(const std::string& option);

  /// Has a lazy zygote preload now. False if it had already.
  Expected<bool> preload();

 private:
  explicit ZygoteClient(UniqueFd socket) : socket_(std::move(socket)) {}

  /// Sends a request, and reads the int that every answer starts with.
  Expected<int32_t> ask(const Words& arguments);
  Expected<std::string> receive(size_t size);

  UniqueFd socket_;
};

}  // namespace rc::framework

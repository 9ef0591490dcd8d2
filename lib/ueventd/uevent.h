#pragma once

#include <functional>
#include <optional>
#include <string>

#include "support/unique_fd.h"
#include "support/warn.h"

namespace rc::ueventd {

/// What the kernel says about a device.
struct Uevent {
  /// Reads NAME=VALUE fields that end in NULs.
  static Uevent parse(std::string_view message);

  bool hasNode() const { return major && minor; }

  std::string action;
  std::string path;  ///< Below /sys.
  std::string subsystem;
  std::string driver;
  std::string deviceName;
  std::string partitionName;
  std::string partitionNumber;
  std::string partitionUuid;
  std::string firmware;
  std::string modalias;
  std::optional<unsigned> major;
  std::optional<unsigned> minor;
};

class UeventSocket {
 public:
  using Handler = std::function<void(const Uevent&)>;

  static Expected<UeventSocket> open(uint64_t bufferBytes, Warn warn);

  int fd() const { return socket_.get(); }

  /// Handles the events that are waiting, first waiting so long for one. -1 is for ever.
  void receive(const Handler& handler, int milliseconds = 0) const;

  /// Has the kernel announce again each device in and below a directory of sysfs.
  void replay(const std::string& directory, const Handler& handler) const;

 private:
  UeventSocket(UniqueFd socket, Warn warn) : socket_(std::move(socket)), warn_(std::move(warn)) {}

  UniqueFd socket_;
  Warn warn_;
};

}  // namespace rc::ueventd

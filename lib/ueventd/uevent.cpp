#include "ueventd/uevent.h"

#include <linux/netlink.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>

#include "support/files.h"

namespace rc::ueventd {

Uevent Uevent::parse(std::string_view message) {
  static constexpr std::pair<std::string_view, std::string Uevent::*> kTexts[] = {
      {"ACTION=", &Uevent::action},          {"DEVPATH=", &Uevent::path},
      {"SUBSYSTEM=", &Uevent::subsystem},    {"DRIVER=", &Uevent::driver},
      {"DEVNAME=", &Uevent::deviceName},     {"PARTNAME=", &Uevent::partitionName},
      {"PARTUUID=", &Uevent::partitionUuid}, {"FIRMWARE=", &Uevent::firmware},
      {"MODALIAS=", &Uevent::modalias},      {"PARTN=", &Uevent::partitionNumber}};
  Uevent event;
  for (std::string_view field : split(message, '\0')) {
    if (consumePrefix(field, "MAJOR=")) {
      event.major = parseInt(field, 0);
    } else if (consumePrefix(field, "MINOR=")) {
      event.minor = parseInt(field, 0);
    } else {
      for (const auto& [prefix, member] : kTexts) {
        if (field.starts_with(prefix)) event.*member = field.substr(prefix.size());
      }
    }
  }
  return event;
}

Expected<UeventSocket> UeventSocket::open(uint64_t bufferBytes, Warn warn) {
  UniqueFd socket(
      ::socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT));
  const sockaddr_nl address{.nl_family = AF_NETLINK, .nl_groups = 1};
  if (!socket ||
      ::bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    return failErrno("cannot listen for the kernel's events");
  }
  const int size = static_cast<int>(std::min<uint64_t>(bufferBytes, INT32_MAX));
  if (::setsockopt(socket.get(), SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0)
    ::setsockopt(socket.get(), SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
  return UeventSocket(std::move(socket), std::move(warn));
}

void UeventSocket::receive(const Handler& handler, int milliseconds) const {
  pollfd readable{socket_.get(), POLLIN};
  if (milliseconds != 0) ::poll(&readable, 1, milliseconds);
  std::array<char, 8192> buffer;
  while (true) {
    sockaddr_nl sender{};
    socklen_t size = sizeof sender;
    const ssize_t got = ::recvfrom(socket_.get(), buffer.data(), buffer.size(), 0,
                                   reinterpret_cast<sockaddr*>(&sender), &size);
    if (got < 0 && errno != ENOBUFS) return;
    if (got < 0) {
      warn_("some of the kernel's events were lost: raise uevent_socket_rcvbuf_size");
    } else if (sender.nl_pid == 0) {  // Only the kernel sends from port 0.
      handler(Uevent::parse({buffer.data(), static_cast<size_t>(got)}));
    }
  }
}

void UeventSocket::replay(const std::string& directory, const Handler& handler) const {
  if (writeExisting(directory + "/uevent", "add\n")) receive(handler);
  const auto entries = listDirectory(directory);
  if (!entries) return;
  for (const DirectoryEntry& entry : *entries) {
    if (entry.kind == FileKind::Directory) replay(cat(directory, '/', entry.name), handler);
  }
}

}  // namespace rc::ueventd

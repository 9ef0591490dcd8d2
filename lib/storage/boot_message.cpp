#include "storage/boot_message.h"

#include <fcntl.h>

#include <algorithm>
#include <array>

#include "storage/fstab.h"
#include "support/files.h"

namespace rc::storage {
namespace {

/// The slots' state and the vendor's data follow it in the partition.
struct StoredMessage {
  std::array<char, 32> command;
  std::array<char, 32> status;
  std::array<char, 768> script;
  std::array<char, 1216> rest;
};
static_assert(sizeof(StoredMessage) == 2048);

/// Erased flash is not a command.
bool hasCommand(const StoredMessage& stored) {
  const auto* end = std::ranges::find_if(stored.command, [](char c) { return c < ' ' || c > '~'; });
  return end != stored.command.begin() && end != stored.command.end() && *end == '\0';
}

}  // namespace

BootMessage BootMessage::forRecovery(std::string_view options) {
  return {"boot-recovery", cat("recovery\n", options, '\n')};
}

std::optional<BootMessage> BootMessage::forPowerCommand(std::string_view command,
                                                        const Level& level,
                                                        const property::Store& properties) {
  if (!consumePrefix(command, "reboot,")) return std::nullopt;
  const auto parts = split(command, ',');
  std::string_view target = parts.front();
  if (target == "fastboot" && !properties.isTrue("ro.boot.dynamic_partitions"))
    target = "bootloader";
  const auto when = [](bool known, BootMessage message) {
    return known ? std::optional(std::move(message)) : std::nullopt;
  };
  if (target == "bootloader") return when(level.announcesBootloader(), {"bootonce-bootloader"});
  if (target == "recovery") return when(level.announcesRecovery(), {"boot-recovery"});
  if (target == "quiescent" ||
      (level.findsQuiescenceAnywhere() && std::ranges::count(parts, "quiescent") > 0))
    return when(level.announcesQuiescence(), {"boot-quiescent"});
  if (target == "sideload-auto-reboot")
    return when(level.announcesSideload(), forRecovery("--sideload_auto_reboot"));
  return when(level.announcesSideload() && (target == "sideload" || target == "fastboot"),
              forRecovery(cat("--", target)));
}

Expected<void> BootMessage::writeTo(const std::string& device) const {
  const auto misc = openFile(device, O_RDWR | O_NONBLOCK);
  RC_TRY(misc);
  StoredMessage stored{};
  constexpr ssize_t kSize = sizeof stored;
  if (script.empty()) {
    if (::pread(misc->get(), &stored, kSize, 0) != kSize)
      return fail("cannot read a message from ", quote(device));
    if (hasCommand(stored)) return {};
    stored.command = {};
  }
  command.copy(stored.command.data(), stored.command.size() - 1);
  script.copy(stored.script.data(), stored.script.size() - 1);
  if (::pwrite(misc->get(), &stored, kSize, 0) == kSize && ::fsync(misc->get()) == 0) return {};
  return failErrno("cannot write ", quote(device));
}

Expected<void> leaveMessage(const BootMessage& message, const property::Store& properties) {
  const auto write = [&]() -> Expected<void> {
    const auto fstab = readFstab("", properties);
    RC_TRY(fstab);
    const auto misc = std::ranges::find(*fstab, "/misc", &Entry::mountPoint);
    if (misc == fstab->end()) return fail("the fstab has no /misc");
    return message.writeTo(misc->device);
  };
  const auto written = write();
  return written ? written : failFrom(written.error(), "the bootloader gets no message");
}

}  // namespace rc::storage

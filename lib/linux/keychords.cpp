#include "linux/keychords.h"

#include <fcntl.h>
#include <linux/input.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>

#include "support/files.h"

namespace rc::os {
namespace {

/// A touch screen would wake init all the time for nothing.
bool hasAnyKeyOf(const UniqueFd& device, const std::set<Keychords::Chord>& chords) {
  std::array<uint8_t, KEY_CNT / 8> keys{};
  if (::ioctl(device.get(), EVIOCGBIT(EV_KEY, keys.size()), keys.data()) < 0) return false;
  const auto has = [&](int code) {
    return code >= 0 && code < KEY_CNT && (keys[code / 8] >> (code % 8) & 1) != 0;
  };
  return std::ranges::any_of(chords,
                             [&](const auto& chord) { return std::ranges::any_of(chord, has); });
}

}  // namespace

Expected<std::unique_ptr<Keychords>> Keychords::watch(EventLoop& loop, std::set<Chord> chords,
                                                      Handler handler,
                                                      const std::string& directory) {
  std::unique_ptr<Keychords> self(
      new Keychords(loop, std::move(chords), std::move(handler), directory));
  ::mkdir(directory.c_str(), 0755);
  Source& changes = self->changes_;
  changes.fd.reset(::inotify_init1(IN_NONBLOCK | IN_CLOEXEC));
  if (!changes.fd ||
      ::inotify_add_watch(changes.fd.get(), directory.c_str(), IN_CREATE | IN_MOVED_TO) < 0) {
    return failErrno("cannot watch ", quote(directory));
  }
  auto readable = loop.watch(changes.fd.get(), [keychords = self.get()] {
    std::ignore = readAll(keychords->changes_.fd.get());
    keychords->openNewDevices();
  });
  if (!readable) return Failure(readable.error());
  changes.readable = std::move(*readable);
  self->openNewDevices();
  return self;
}

void Keychords::openNewDevices() {
  for (const DirectoryEntry& entry : entriesOf(directory_)) {
    if (devices_.contains(entry.name)) continue;
    auto device = openFile(cat(directory_, '/', entry.name), O_RDONLY | O_NONBLOCK | O_NOCTTY);
    if (!device || !hasAnyKeyOf(*device, chords_)) continue;
    auto readable = loop_.watch(device->get(), [this, name = entry.name] { readEvents(name); });
    if (readable) devices_.emplace(entry.name, Source{std::move(*device), std::move(*readable)});
  }
}

void Keychords::readEvents(const std::string& name) {
  std::array<input_event, 32> events{};
  const ssize_t bytes = ::read(devices_.at(name).fd.get(), events.data(), sizeof events);
  if (bytes == 0 || (bytes < 0 && errno != EAGAIN)) {
    devices_.erase(name);
    held_.clear();
  }
  for (ssize_t i = 0; i < bytes / static_cast<ssize_t>(sizeof(input_event)); ++i) {
    if (events[i].type == EV_KEY) keyChanged(events[i].code, events[i].value != 0);
  }
}

void Keychords::keyChanged(int code, bool down) {
  if (!down) held_.erase(code);
  if (!down || !held_.insert(code).second) return;
  for (const Chord& chord : chords_) {
    if (chord.contains(code) && std::ranges::includes(held_, chord)) handler_(chord);
  }
}

}  // namespace rc::os

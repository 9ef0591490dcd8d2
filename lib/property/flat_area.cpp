#include "property/flat_area.h"

#include <sched.h>

#include <algorithm>
#include <array>
#include <utility>

namespace rc::property {

struct FlatArea::Entry {
  std::array<char, 32> name;
  uint32_t serial;
  std::array<char, kValueLimit> value;
};

namespace {

/// Each word of the table has the size of a name in its top byte, over the offset of the entry.
constexpr size_t kContentsOffset = 32;
constexpr size_t kEntriesOffset = 1024;
constexpr size_t kMostEntries = 247;

}  // namespace

Expected<std::unique_ptr<AreaFile>> FlatArea::create(int fd, size_t size) {
  static_assert(sizeof(Entry) == 128);
  if (size < kEntriesOffset + kMostEntries * sizeof(Entry))
    return fail("a flat property area cannot have ", size, " bytes");
  auto mapping = layOut(fd, kVersion, 0, size, size);
  RC_TRY(mapping);
  return std::make_unique<FlatArea>(std::move(*mapping));
}

uint32_t* FlatArea::contents() const {
  return reinterpret_cast<uint32_t*>(start() + kContentsOffset);
}

size_t FlatArea::count() const {
  return std::min<size_t>(load(header().used), (size() - kContentsOffset) / sizeof(uint32_t));
}

/// Null if the area is damaged.
FlatArea::Entry* FlatArea::entry(size_t index) const {
  const size_t offset = contents()[index] & kLowBits;
  const bool inside = offset % alignof(Entry) == 0 && offset + sizeof(Entry) <= size();
  return inside ? reinterpret_cast<Entry*>(start() + offset) : nullptr;
}

std::optional<size_t> FlatArea::find(std::string_view name) const {
  for (size_t i = 0, end = count(); i < end; ++i) {
    const Entry* each = contents()[i] >> kSizeShift == name.size() ? entry(i) : nullptr;
    if (each && upToNul(each->name.data(), each->name.size()) == name) return i;
  }
  return std::nullopt;
}

/// There is no backup, so a reader waits out a write. It gives up on one that never ends.
std::string FlatArea::valueOf(Entry& entry) {
  constexpr int kMostTries = 100000;
  std::array<char, kValueLimit> copy{};
  for (int tries = 0; tries < kMostTries; ++tries) {
    const uint32_t before = load(entry.serial);
    copy = entry.value;
    std::atomic_thread_fence(std::memory_order_acquire);
    if ((before & kDirty) == 0 && before == load(entry.serial)) break;
    ::sched_yield();
  }
  return std::string(upToNul(copy.data(), copy.size()));
}

std::optional<std::string> FlatArea::get(std::string_view name) const {
  const auto index = find(name);
  return index ? std::optional(valueOf(*entry(*index))) : std::nullopt;
}

void FlatArea::appendAll(std::vector<Setting>& settings) const {
  for (size_t i = 0, end = count(); i < end; ++i) {
    if (Entry* each = entry(i)) {
      settings.push_back(
          {std::string(upToNul(each->name.data(), each->name.size())), valueOf(*each)});
    }
  }
}

void FlatArea::update(Slot slot, std::string_view value) {
  Entry& changed = *entry(static_cast<size_t>(slot));
  rewrite(changed.serial, changed.value.data(), value);
}

Expected<std::optional<AreaFile::Slot>> FlatArea::set(std::string_view name,
                                                      std::string_view value) {
  if (name.size() >= sizeof(Entry::name) || value.size() >= kValueLimit)
    return fail("the name or the value is too long");
  if (const auto index = find(name)) {
    const Slot slot{static_cast<uint32_t>(*index)};
    update(slot, value);
    return slot;
  }
  const size_t index = count();
  if (index >= kMostEntries) return fail("the area is full: it holds ", index, " properties");
  publish(contents()[index], name.size() << kSizeShift | (kEntriesOffset + index * sizeof(Entry)));
  Entry& added = *entry(index);
  copyText(added.name.data(), name);
  copyText(added.value.data(), value);
  publish(added.serial, value.size() << kSizeShift);
  publish(header().used, index + 1);
  return std::nullopt;
}

}  // namespace rc::property

#include "property/area.h"

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <utility>

namespace rc::property {

/// One dotted piece of a name, which follows it. Siblings form a binary search tree.
struct Area::Node {
  uint32_t nameSize;
  uint32_t record;
  uint32_t left;
  uint32_t right;
  uint32_t children;
};

/// A property, followed by its whole name.
struct Area::Record {
  uint32_t serial;
  std::array<char, kValueLimit> value;
};

namespace {

constexpr uint32_t kLongFlag = 1 << 16;

/// A long value lies elsewhere. In its place are these words, and then the distance to it.
constexpr std::string_view kLongPlaceholder = "Must use __system_property_read_callback() to read";
constexpr size_t kLongDistanceOffset = 56;

/// The count of a property that changes runs through the flag's bit.
bool isLong(std::string_view name, uint32_t serial) {
  return isReadOnly(name) && (serial & kLongFlag) != 0;
}

size_t storedSize(std::string_view text) { return (text.size() + 1 + 3) & ~size_t{3}; }

}  // namespace

template <typename T>
T* Area::at(size_t offset) const {
  const bool inside = offset % alignof(T) == 0 && offset <= capacity() - sizeof(T);
  return inside ? reinterpret_cast<T*>(data() + offset) : nullptr;
}

std::string_view Area::textAt(size_t offset) const {
  return offset < capacity() ? upToNul(data() + offset, capacity() - offset) : "";
}

Expected<std::unique_ptr<AreaFile>> Area::create(int fd, size_t size) {
  static_assert(sizeof(Node) == kBackupOffset && sizeof(Record) == 96);
  auto mapping = layOut(fd, kVersion, kSmallest - kHeaderSize, size, kSmallest);
  RC_TRY(mapping);
  return std::make_unique<Area>(std::move(*mapping));
}

/// Nothing if the area is damaged. Links only lead forward, so a search always ends.
std::optional<Area::Place> Area::locate(std::string_view name) const {
  uint32_t* link = &at<Node>(0)->children;
  std::string_view piece = name.substr(0, name.find('.'));
  for (uint32_t previous = 0, offset = 0; (offset = load(*link)) != 0; previous = offset) {
    Node* node = at<Node>(offset);
    if (!node || offset <= previous) return std::nullopt;
    const std::string_view rest(data() + offset + sizeof(Node), capacity() - offset - sizeof(Node));
    const auto order = piece.size() != node->nameSize ? piece.size() <=> node->nameSize
                                                      : piece <=> rest.substr(0, piece.size());
    if (std::is_neq(order)) {
      link = std::is_lt(order) ? &node->left : &node->right;
    } else if (piece.size() == name.size()) {
      return Place{&node->record, {}};
    } else {
      link = &node->children;
      name.remove_prefix(piece.size() + 1);
      piece = name.substr(0, name.find('.'));
    }
  }
  return Place{link, name};
}

std::optional<std::string> Area::valueAt(size_t offset, std::string_view name) const {
  Record* record = offset != 0 ? at<Record>(offset) : nullptr;
  if (!record) return std::nullopt;
  uint32_t serial = load(record->serial);
  if (isLong(name, serial)) {
    uint32_t distance = 0;
    std::memcpy(&distance, &record->value[kLongDistanceOffset], sizeof distance);
    return std::string(textAt(offset + distance));
  }
  std::array<char, kValueLimit> copy{};
  while (true) {
    const char* source = (serial & kDirty) != 0 ? data() + kBackupOffset : record->value.data();
    std::memcpy(copy.data(), source, copy.size());
    std::atomic_thread_fence(std::memory_order_acquire);
    const uint32_t before = std::exchange(serial, load(record->serial));
    if (serial == before) return std::string(upToNul(copy.data(), copy.size()));
  }
}

std::optional<std::string> Area::get(std::string_view name) const {
  if (!isLegalName(name)) return std::nullopt;
  const auto place = locate(name);
  if (!place || !place->missing.empty()) return std::nullopt;
  return valueAt(load(*place->link), name);
}

void Area::appendAll(std::vector<Setting>& settings) const {
  std::vector<uint32_t> pending{0};
  // The budget ends the walk of a damaged area whose links meet.
  for (size_t budget = capacity() / sizeof(Node); budget > 0 && !pending.empty(); --budget) {
    Node* node = at<Node>(pending.back());
    pending.pop_back();
    if (!node) continue;
    if (const size_t record = load(node->record); record != 0) {
      const std::string_view name = textAt(record + sizeof(Record));
      if (auto value = valueAt(record, name)) settings.push_back({std::string(name), *value});
    }
    for (uint32_t* link : {&node->left, &node->right, &node->children}) {
      if (const uint32_t next = load(*link); next != 0) pending.push_back(next);
    }
  }
}

/// The file is sparse, and touching a page that a full file system cannot back raises SIGBUS.
/// Asking first turns that into an error. Kernels before 5.14 cannot be asked, and say EINVAL.
Expected<void> Area::commitPages(size_t from, size_t to) {
  const size_t page = ::sysconf(_SC_PAGESIZE);
  const size_t first = (kHeaderSize + from + page - 1) / page * page;
  const size_t end = kHeaderSize + to;
  if (first >= end || ::madvise(start() + first, end - first, MADV_POPULATE_WRITE) == 0 ||
      (errno != EFAULT && errno != ENOMEM)) {
    return {};
  }
  return failWithCode(ENOSPC, "the area cannot grow");
}

Expected<void> Area::add(const Place& place, std::string_view name, std::string_view value) {
  const bool longValue = value.size() >= kValueLimit;
  std::vector<std::string_view> pieces;
  if (!place.missing.empty()) pieces = split(place.missing, '.');

  const size_t start = header().used;
  size_t size = sizeof(Record) + storedSize(name) + (longValue ? storedSize(value) : 0);
  for (const std::string_view piece : pieces) size += sizeof(Node) + storedSize(piece);
  if (size > capacity() - start) {
    return fail("the area is full: ", size, " bytes are needed and ", capacity() - start,
                " are left");
  }
  RC_TRY(commitPages(start, start + size));

  size_t offset = start;
  for (const std::string_view& piece : pieces) {
    Node& node = *at<Node>(offset);
    node.nameSize = static_cast<uint32_t>(piece.size());
    copyText(data() + offset + sizeof(Node), piece);
    offset += sizeof(Node) + storedSize(piece);
    (&piece == &pieces.back() ? node.record : node.children) = static_cast<uint32_t>(offset);
  }

  Record& record = *at<Record>(offset);
  const std::string_view inPlace = longValue ? kLongPlaceholder : value;
  record.serial = static_cast<uint32_t>(inPlace.size()) << kSizeShift | (longValue ? kLongFlag : 0);
  copyText(record.value.data(), inPlace);
  copyText(data() + offset + sizeof(Record), name);
  if (longValue) {
    const auto distance = static_cast<uint32_t>(sizeof(Record) + storedSize(name));
    std::memcpy(&record.value[kLongDistanceOffset], &distance, sizeof distance);
    copyText(data() + offset + distance, value);
  }
  header().used = static_cast<uint32_t>(start + size);
  publish(*place.link, start);
  return {};
}

/// While the serial is dirty, newer readers take the old value from the backup. Older ones wait.
void Area::update(Slot slot, std::string_view value) {
  Record& record = *at<Record>(static_cast<size_t>(slot));
  copyText(data() + kBackupOffset, {record.value.data(), record.serial >> kSizeShift});
  rewrite(record.serial, record.value.data(), value);
}

Expected<std::optional<Area::Slot>> Area::set(std::string_view name, std::string_view value) {
  const auto place = locate(name);
  if (!place) return fail("the area is damaged");
  if (*place->link == 0) {
    RC_TRY(add(*place, name, value));
    return std::nullopt;
  }
  const Record* record = at<Record>(*place->link);
  if (!record) return fail("the area is damaged");
  if (value.size() >= kValueLimit || isLong(name, record->serial)) {
    return fail("a value of ", kValueLimit, " bytes or more cannot replace or be replaced");
  }
  const Slot slot{*place->link};
  update(slot, value);
  return slot;
}

}  // namespace rc::property

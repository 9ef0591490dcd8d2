#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "property/rules.h"
#include "support/clock.h"
#include "support/expected.h"

namespace rc::property {

/// One mapped file of properties, in either of bionic's layouts. One process writes it, and any
/// number read it without a lock. Its words have 32 bits whatever the size of a pointer.
class AreaFile {
 public:
  static Expected<std::unique_ptr<AreaFile>> open(const std::string& path);
  /// `name` is for messages.
  static Expected<std::unique_ptr<AreaFile>> open(int fd, const std::string& name);

  AreaFile(const AreaFile&) = delete;
  AreaFile& operator=(const AreaFile&) = delete;
  virtual ~AreaFile() = default;

  virtual std::optional<std::string> get(std::string_view name) const = 0;
  virtual void appendAll(std::vector<Setting>& settings) const = 0;

  /// Where a property lies whose value can change.
  enum class Slot : uint32_t {};

  /// Adds a property with a legal name, or updates it and says where. A failure changes nothing.
  virtual Expected<std::optional<Slot>> set(std::string_view name, std::string_view value) = 0;
  /// `value` is shorter than kValueLimit.
  virtual void update(Slot slot, std::string_view value) = 0;

  /// The area's own serial. That of one area counts the changes in all.
  uint32_t serial() const { return load(header().serial); }
  void advanceSerial();
  /// Sleeps until the serial may differ from `seen`, or until `deadline`.
  void awaitSerial(uint32_t seen, Instant deadline) const;

  struct Unmap {
    size_t size;
    void operator()(char* start) const;
  };
  using Mapping = std::unique_ptr<char, Unmap>;

 protected:
  /// How both layouts begin.
  struct Header {
    uint32_t used;  ///< Bytes of a trie, or entries of a list.
    uint32_t serial;
    uint32_t magic;
    uint32_t version;
  };

  /// A value's serial has its size in the top byte, over a count that is odd during a write.
  static constexpr uint32_t kDirty = 1;
  static constexpr int kSizeShift = 24;
  static constexpr uint32_t kLowBits = 0xffffff;

  explicit AreaFile(Mapping mapping) : mapping_(std::move(mapping)) {}

  /// Makes an empty area of an empty file, with room on the disk for its first `backed` bytes.
  /// Children of this process cannot use the result.
  static Expected<Mapping> layOut(int fd, uint32_t version, uint32_t used, size_t size,
                                  size_t backed);

  static uint32_t load(uint32_t& word) {
    return std::atomic_ref(word).load(std::memory_order_acquire);
  }
  static void publish(uint32_t& word, size_t value) {
    std::atomic_ref(word).store(static_cast<uint32_t>(value), std::memory_order_release);
  }
  static void copyText(char* to, std::string_view text) { to[text.copy(to, text.size())] = '\0'; }
  static std::string_view upToNul(const char* text, size_t limit) {
    return {text, ::strnlen(text, limit)};
  }
  /// Replaces the value at `place`, which `serial` guards, and wakes those who wait for that.
  static void rewrite(uint32_t& serial, char* place, std::string_view value);

  char* start() const { return mapping_.get(); }
  size_t size() const { return mapping_.get_deleter().size; }
  Header& header() const { return *reinterpret_cast<Header*>(start()); }

 private:
  Mapping mapping_;
};

}  // namespace rc::property

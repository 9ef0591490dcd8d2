#pragma once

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

/// One mapped file of properties in bionic's layout. One process writes it, and any number read it
/// without a lock.
class Area {
 public:
  /// Lays out an empty area in an empty file. Children of this process cannot use the result.
  static Expected<Area> create(int fd, size_t size);
  static Expected<Area> openForReading(const std::string& path);

  std::optional<std::string> get(std::string_view name) const;
  void appendAll(std::vector<Setting>& settings) const;

  /// Where a property lies whose value can change.
  enum class Slot : uint32_t {};

  /// Adds a property with a legal name, or updates it and says where. A failure changes nothing.
  Expected<std::optional<Slot>> set(std::string_view name, std::string_view value);
  /// `value` is shorter than kValueLimit.
  void update(Slot slot, std::string_view value);

  /// The area's own serial. Only that of properties_serial is used: it counts all changes.
  uint32_t serial() const;
  void advanceSerial();
  /// Sleeps until the serial may differ from `seen`, or until `deadline`.
  void awaitSerial(uint32_t seen, Instant deadline) const;

 private:
  struct Header;
  struct Node;
  struct Record;

  /// Where the search for a name ended.
  struct Place {
    uint32_t* link;            ///< Holds the record's offset, or 0 where the rest would hang.
    std::string_view missing;  ///< The pieces of the name that have no node yet.
  };

  struct Unmap {
    size_t size;
    void operator()(char* start) const;
  };

  static Expected<Area> map(int fd, size_t size, int protection);
  Area(char* start, size_t size) : mapping_(start, Unmap{size}) {}

  Header& header() const;
  char* data() const;
  size_t capacity() const;
  template <typename T>
  T* at(size_t offset) const;
  std::string_view textAt(size_t offset) const;

  std::optional<Place> locate(std::string_view name) const;
  std::optional<std::string> valueAt(size_t offset, std::string_view name) const;
  Expected<void> commitPages(size_t from, size_t to);
  Expected<void> add(const Place& place, std::string_view name, std::string_view value);

  std::unique_ptr<char, Unmap> mapping_;
};

}  // namespace rc::property

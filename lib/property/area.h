#pragma once

#include "property/area_file.h"

namespace rc::property {

/// The layout of API 19 on: a trie of the dotted pieces of the names.
class Area final : public AreaFile {
 public:
  static constexpr uint32_t kVersion = 0xfc6ed0ab;
  /// Offsets count from the end of the header. There lie the root node and the backup of a value.
  static constexpr size_t kHeaderSize = 128;
  static constexpr size_t kBackupOffset = 20;
  static constexpr size_t kSmallest = kHeaderSize + kBackupOffset + kValueLimit;

  /// Lays out an empty area in an empty file.
  static Expected<std::unique_ptr<AreaFile>> create(int fd, size_t size);
  explicit Area(Mapping mapping) : AreaFile(std::move(mapping)) {}

  std::optional<std::string> get(std::string_view name) const override;
  void appendAll(std::vector<Setting>& settings) const override;
  Expected<std::optional<Slot>> set(std::string_view name, std::string_view value) override;
  void update(Slot slot, std::string_view value) override;

 private:
  struct Node;
  struct Record;

  /// Where the search for a name ended.
  struct Place {
    uint32_t* link;            ///< Holds the record's offset, or 0 where the rest would hang.
    std::string_view missing;  ///< The pieces of the name that have no node yet.
  };

  char* data() const { return start() + kHeaderSize; }
  size_t capacity() const { return size() - kHeaderSize; }
  template <typename T>
  T* at(size_t offset) const;
  std::string_view textAt(size_t offset) const;

  std::optional<Place> locate(std::string_view name) const;
  std::optional<std::string> valueAt(size_t offset, std::string_view name) const;
  Expected<void> commitPages(size_t from, size_t to);
  Expected<void> add(const Place& place, std::string_view name, std::string_view value);
};

}  // namespace rc::property

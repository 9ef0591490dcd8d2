#pragma once

#include "property/area_file.h"

namespace rc::property {

/// The layout up to API 18: a table of contents, and then entries of one size.
class FlatArea final : public AreaFile {
 public:
  static constexpr uint32_t kVersion = 0x45434f76;

  /// Lays out an empty area in an empty file.
  static Expected<std::unique_ptr<AreaFile>> create(int fd, size_t size);
  explicit FlatArea(Mapping mapping) : AreaFile(std::move(mapping)) {}

  std::optional<std::string> get(std::string_view name) const override;
  void appendAll(std::vector<Setting>& settings) const override;
  Expected<std::optional<Slot>> set(std::string_view name, std::string_view value) override;
  void update(Slot slot, std::string_view value) override;

 private:
  struct Entry;

  uint32_t* contents() const;
  size_t count() const;
  Entry* entry(size_t index) const;
  std::optional<size_t> find(std::string_view name) const;
  static std::string valueOf(Entry& entry);
};

}  // namespace rc::property

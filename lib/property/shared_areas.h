#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "property/area.h"
#include "property/contexts.h"
#include "property/paths.h"
#include "support/expected.h"
#include "support/string_map.h"

namespace rc::property {

/// The files from which every process reads properties. It keeps no descriptor open.
class SharedAreas {
 public:
  /// Makes `directory` if its parent is there, and replaces the files of an earlier boot.
  static Expected<SharedAreas> create(const Contexts& contexts,
                                      const std::string& directory = kAreaDirectory);

  /// Adds or updates a property and wakes those who wait. A failure changes nothing.
  Expected<void> set(std::string_view name, std::string_view value);

 private:
  struct Location {
    size_t area;
    Area::Slot slot;
  };

  SharedAreas(Contexts contexts, std::vector<Area> areas, Area serial)
      : contexts_(std::move(contexts)), areas_(std::move(areas)), serial_(std::move(serial)) {}

  Contexts contexts_;
  std::vector<Area> areas_;  ///< By context.
  Area serial_;
  /// Those that have changed before. An area's tree is not balanced, so a search may be long.
  StringMap<Location> changing_;
};

}  // namespace rc::property

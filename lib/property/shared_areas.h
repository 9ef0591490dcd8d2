#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "property/area_file.h"
#include "property/contexts.h"
#include "property/generation.h"
#include "property/paths.h"
#include "support/expected.h"
#include "support/string_map.h"
#include "support/unique_fd.h"

namespace rc::property {

/// What each process is to inherit, as "FD,SIZE" in kWorkspaceVariable.
struct Workspace {
  UniqueFd fd;  ///< For reading only. Closed if the generation hands down none.
  size_t size = 0;
};

/// The files from which every process reads properties.
class SharedAreas {
 public:
  /// Makes `path` if its parent is there, and replaces the files of an earlier boot.
  static Expected<SharedAreas> create(const Contexts& contexts,
                                      const std::string& path = kAreaDirectory,
                                      Generation generation = {});

  /// Adds or updates a property and wakes those who wait. A failure changes nothing.
  Expected<void> set(std::string_view name, std::string_view value);

  const Workspace& workspace() const { return workspace_; }

 private:
  struct Location {
    AreaFile* area;
    AreaFile::Slot slot;
  };

  SharedAreas(Contexts contexts, Generation generation)
      : contexts_(std::move(contexts)), generation_(generation) {}

  Expected<void> createOneFile(const std::string& path, size_t size);
  Expected<void> createDirectory(const std::string& path, size_t size);

  Contexts contexts_;
  Generation generation_;
  /// Counts the changes. It also holds the properties if there is no area for each context.
  std::unique_ptr<AreaFile> main_;
  std::vector<std::unique_ptr<AreaFile>> byContext_;
  Workspace workspace_;
  /// Those that have changed before. An area's tree is not balanced, so a search may be long.
  StringMap<Location> changing_;
};

}  // namespace rc::property

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "property/area_file.h"
#include "property/contexts.h"
#include "support/clock.h"
#include "support/expected.h"

namespace rc::property {

/// Reads properties from the shared areas and sets them over init's socket, as bionic does. Files
/// are mapped on first use, so each thread needs its own. They show which generation made them.
class Client {
 public:
  Client();
  Client(std::string areaDirectory, std::string socketPath);

  /// Says why nothing can be read, if that is so.
  Expected<void> open() const;

  /// Nothing if the property is unset, or its area cannot be read.
  std::optional<std::string> get(std::string_view name) const;

  /// Every property that can be read, by name.
  Expected<std::vector<Setting>> list() const;

  /// The context and type that a name has or would have.
  Expected<Label> lookup(std::string_view name) const;

  /// Sleeps until the property has `value`. False if `deadline` comes first or `open` fails.
  [[nodiscard]] bool waitFor(std::string_view name, std::string_view value,
                             Instant deadline = kNever) const;

  /// Returns once init has made the change.
  Expected<void> set(std::string_view name, std::string_view value) const;

  /// Like `set`, but sends anything, and fails only if no answer comes.
  Expected<Status> request(std::string_view name, std::string_view value) const;

 private:
  struct Files {
    Contexts contexts;
    /// Counts the changes. It also holds the properties if there is no area for each context.
    std::unique_ptr<AreaFile> main;
    std::vector<std::unique_ptr<AreaFile>> byContext;
  };

  Expected<Files> openDirectory() const;
  Expected<Files> openOneFile() const;
  const AreaFile* area(size_t contextIndex) const;

  std::string areaDirectory_;
  std::string socketPath_;
  mutable std::optional<Files> files_;
};

}  // namespace rc::property

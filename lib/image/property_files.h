#pragma once

#include <functional>

#include "image/image.h"
#include "property/store.h"

namespace rc::image {

/// Hears of a file that init cannot read or misreads: its path, and a message that names it.
using BadFile = std::function<void(std::string_view path, const std::string& message)>;

/// Where loaded properties go. `set` may refuse one, and `current` must show what it did.
struct PropertySink {
  const property::Store& current;
  std::function<void(std::string_view name, std::string_view value)> set;
  std::function<void(const std::string&)> warn = [](const std::string&) {};
  /// Whether a file of the vendor's may make a setting. Without this, it may make any.
  std::function<Expected<void>(const property::Setting&)> checkVendor;
  BadFile badFile;  ///< Without it, `warn` hears of those too.
  /// Whether a value is of its property's type. Without this, any is.
  std::function<Expected<void>(const property::Setting&)> checkType;
};

/// Everything that init sets before it reads a script, given the ro.boot.* properties: the .prop
/// files in their order, and what it derives from both.
void loadBootProperties(const Image& image, const PropertySink& sink);

/// The properties when init starts to read scripts, if `given` were set before the image's own.
property::Store bootPropertiesOf(const Image& image, std::span<const property::Setting> given,
                                 BadFile badFile = {});

/// The files that levels up to 28 read later, once the partitions are mounted.
void loadSystemProperties(const Image& image, const PropertySink& sink);

/// /data/local.prop, which debuggable builds read just before the persistent properties.
void loadLocalProperties(const Image& image, const PropertySink& sink);

/// The value that one file gives a property, without following its imports.
std::string peekProperty(const Root& root, std::string_view file, std::string_view name);

}  // namespace rc::image

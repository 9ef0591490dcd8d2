#pragma once

#include "image/image.h"
#include "language/ueventd_script.h"
#include "property/store.h"
#include "support/warn.h"

namespace rc::ueventd {

/// All of an image's ueventd.rc files as one, without imports.
struct Config : language::UeventdScript {
  language::Dialect dialect;
};

/// Gives a property's value. A policy lets ueventd read only some, so it asks for no others.
using PropertyLookup = std::function<std::string(std::string_view name)>;

inline PropertyLookup lookupIn(const property::Store& store) {
  return [&store](std::string_view name) { return std::string(store.get(name)); };
}

Config loadConfig(const image::Image& image, const PropertyLookup& property, const Warn& warn);

/// Takes a `device` command, at the level whose init makes the nodes itself.
Expected<void> addDeviceRule(Config& config, const language::Arguments& command,
                             const language::Ids& ids);

/// Whether a /dev or /sys line covers `path`.
bool covers(const Config::Permission& rule, const std::string& path);

}  // namespace rc::ueventd

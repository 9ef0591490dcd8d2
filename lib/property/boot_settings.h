#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "property/rules.h"

namespace rc::property {

/// Every key and value, in order. A key without `=` has an empty value.
std::vector<Setting> parseKernelCommandLine(std::string_view text);
std::vector<Setting> parseBootconfig(std::string_view text);

/// From this API level on, bootconfig outranks the kernel command line instead of the reverse.
constexpr int kBootconfigFirstApi = 36;

/// The ro.boot.* settings from init's arguments, the device tree, bootconfig and the kernel command
/// line. Of two for one name, only the earlier is given. Missing sources count as empty. Settings
/// that break the rules are passed on, for the caller to refuse and log.
std::vector<Setting> readBootSettings(std::span<const std::string> arguments,
                                      const std::string& procDirectory = "/proc",
                                      int apiLevel = kBootconfigFirstApi);

}  // namespace rc::property

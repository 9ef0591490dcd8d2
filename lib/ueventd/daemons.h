#pragma once

#include <span>
#include <string>

/// Programs that rcexec also is. Each refuses to run except under an Android init.
namespace rc::ueventd {

/// How init tells ueventd its API level.
constexpr const char* kLevelVariable = "RCEXEC_API";

int ueventdMain(std::span<const std::string> arguments);

/// watchdogd [INTERVAL [MARGIN]], in seconds.
int watchdogdMain(std::span<const std::string> arguments);

}  // namespace rc::ueventd

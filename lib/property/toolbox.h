#pragma once

#include <span>
#include <string>

#include "property/client.h"

namespace rc::property {

/// Android's toolbox programs. Each takes the arguments after the program's name, and returns the
/// exit status.
int getpropMain(std::span<const std::string> arguments);
int setpropMain(std::span<const std::string> arguments);
int startMain(std::span<const std::string> arguments);
int stopMain(std::span<const std::string> arguments);

/// The same, for an init whose files are elsewhere.
int runGetprop(const Client& client, std::span<const std::string> arguments);
int runSetprop(const Client& client, std::span<const std::string> arguments);
int runStart(const Client& client, std::span<const std::string> arguments);
int runStop(const Client& client, std::span<const std::string> arguments);

}  // namespace rc::property

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "property/generation.h"

namespace rc::property {

/// What a ctl.* message asks for.
struct ControlMessage {
  std::string verb;
  std::string target;
  /// From `ctl.start NAME:WORDS`, to follow the service's own arguments.
  std::optional<std::vector<std::string>> arguments;
};

/// Fails if that generation's init does not know the message.
Expected<ControlMessage> parseControl(const Setting& message, Generation generation);

}  // namespace rc::property

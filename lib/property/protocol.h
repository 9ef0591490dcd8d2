#pragma once

#include <sys/un.h>

#include <optional>
#include <string>
#include <string_view>

#include "property/rules.h"

namespace rc::property {

/// What the bytes that a client has sent so far amount to.
struct Decoded {
  enum class State { Incomplete, Complete, Malformed };
  State state;
  Setting setting;  ///< If complete.
  /// The answer if no more comes. Version 1 has no answers: its clients wait for the hang-up.
  std::optional<Status> failure;
};

/// Decodes a request in either version of the protocol. Version 1 does not say how large it is, so
/// `bytes` must be all that has come.
Decoded decodeRequest(std::string_view bytes);

/// Encodes a request in version 2.
std::string encodeRequest(std::string_view name, std::string_view value);

/// The same in version 1, if it fits.
std::optional<std::string> encodeVersion1Request(std::string_view name, std::string_view value);

/// What a status means, for a user.
std::string describe(Status status);

Expected<sockaddr_un> socketAddress(const std::string& path);

}  // namespace rc::property

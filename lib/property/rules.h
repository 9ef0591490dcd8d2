#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "support/expected.h"

namespace rc::property {

/// The size of bionic's value buffer. Only ro.* values may be as long or longer.
constexpr size_t kValueLimit = 92;

/// The answer to a set, numbered as on Android's property socket.
enum class Status : uint32_t {
  Success = 0,
  ReadCommand = 0x04,
  ReadData = 0x08,
  ReadOnly = 0x0B,
  InvalidName = 0x10,
  InvalidValue = 0x14,
  PermissionDenied = 0x18,
  InvalidCommand = 0x1B,
  ControlMessage = 0x20,
  SetFailed = 0x24,
};

struct Refusal {
  Status status;
  std::string reason;
};

using SetResult = Expected<void, Refusal>;

inline tl::unexpected<Refusal> refuse(Status status, std::string reason) {
  return tl::unexpected<Refusal>({status, std::move(reason)});
}

struct Setting {
  std::string name;
  std::string value;
  bool operator==(const Setting&) const = default;
};

inline bool isReadOnly(std::string_view name) { return name.starts_with("ro."); }
inline bool isControl(std::string_view name) { return name.starts_with("ctl."); }

bool isLegalName(std::string_view name);

/// Today's rules for every set, whoever asks and whatever is set already.
SetResult checkSetting(std::string_view name, std::string_view value);
/// Those of them that concern the value.
SetResult checkValue(std::string_view name, std::string_view value);

/// Reads NAME=VALUE, and holds it to those rules.
Expected<Setting> parseSetting(std::string_view text);

}  // namespace rc::property

#pragma once

#include "language/ueventd_script.h"

namespace rc::ueventd {

/// The permissions of nodes at API 8, which has no ueventd.rc. `modem` is the emulator's, if any.
std::vector<language::UeventdScript::Permission> builtInRules(const language::Ids& ids,
                                                              std::string_view modem);

}  // namespace rc::ueventd

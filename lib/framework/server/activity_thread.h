#pragma once

#include <string_view>

#include "framework/app.h"

namespace rc::framework {

/// The entry point that the activity service asks zygote for. Its argument is the app's own.
constexpr std::string_view kActivityThread = "android.app.ActivityThread";

/// As `loadApp`, but it knows `kActivityThread` too, which loads an app, attaches it to the
/// activity service, and runs it for as long as that service lives.
Expected<Main> loadEntry(Runtime& runtime, const std::string& entry, const std::string& name,
                         const Words& arguments);

}  // namespace rc::framework

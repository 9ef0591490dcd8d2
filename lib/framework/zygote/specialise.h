#pragma once

#include "framework/zygote/request.h"

namespace rc::framework {

/// system_server's ids, groups, and those of its capabilities that this process has to give.
Identity systemServerIdentity();

/// Leaves no capability for an exec to gain. Zygote never execs, so it does this once for all.
void emptyBoundingSet();

/// Whether this is a user namespace of one id, as the sandbox of an ordinary user is.
bool hasOneIdOnly();

enum class Ids { Change, Keep };

/// Gives this process `identity`, with no way back to the privileges that it had.
Expected<void> specialise(const Identity& identity, Ids ids);

/// Closes every descriptor but the standard three and `kept`.
Expected<void> closeAllBut(int kept);

}  // namespace rc::framework

#pragma once

#include "bytecode/program.h"

namespace rc::bytecode {

/// Checks that every index is in bounds and every record has exactly one owner. The second rule
/// keeps the work of linking a program proportional to its size.
Expected<void> verify(const TableViews& tables);

}  // namespace rc::bytecode

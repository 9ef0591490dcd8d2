#include "storage/mtd.h"

#include "support/files.h"

namespace rc::storage {

/// The table has lines such as: mtd0: 10000000 00020000 "system"
Expected<int> findMtdPartition(std::string_view name) {
  const std::string table = readFile("/proc/mtd").value_or("");
  for (std::string_view line : split(table, '\n')) {
    if (!line.ends_with(cat(" \"", name, '"')) || !consumePrefix(line, "mtd")) continue;
    if (const auto number = parseInt(split(line, ':').front(), 0)) return static_cast<int>(*number);
  }
  return fail("/proc/mtd has no partition ", quote(name));
}

}  // namespace rc::storage

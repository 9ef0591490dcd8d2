#include "storage/swap.h"

#include <sys/swap.h>

#include "storage/mounting.h"
#include "storage/shortfalls.h"
#include "support/files.h"
#include "support/paths.h"
#include "support/subprocess.h"

namespace rc::storage {
namespace {

/// In bytes, or as a share of the memory.
Expected<int64_t> zramSize(std::string_view text) {
  const bool isShare = text.ends_with('%');
  const auto number =
      isShare ? parseInt(text.substr(0, text.size() - 1), 1, 200) : parseInt(text, 1, INT64_MAX);
  if (!number) return fail(quote(text), " is not a size for zram");
  return isShare ? ::sysconf(_SC_PHYS_PAGES) * *number / 100 * ::sysconf(_SC_PAGESIZE) : *number;
}

Expected<void> swapOn(const Entry& entry, const Level& level) {
  if (entry.has("zramsize")) {
    const std::string device = cat("/sys/block/", baseName(entry.device));
    const auto size = zramSize(entry.value("zramsize"));
    RC_TRY(size);
    if (entry.has("max_comp_streams"))
      std::ignore = writeExisting(device + "/max_comp_streams", entry.value("max_comp_streams"));
    RC_TRY(writeExisting(device + "/disksize", cat(*size)));
  }
  if (entry.has("wait")) RC_TRY(awaitNode(entry.device));
  RC_TRY(runOnTerminal({"/system/bin/mkswap", entry.device}));
  const auto priority = parseInt(entry.value("swapprio"), 0, SWAP_FLAG_PRIO_MASK);
  if (::swapon(entry.device.c_str(),
               priority ? SWAP_FLAG_PREFER | static_cast<int>(*priority) : 0) != 0)
    return failErrno("cannot swap to ", quote(entry.device));
  const auto lacking = shortfallsOf(entry, level, FirstStage::Stock);
  if (lacking.empty()) return {};
  return fail(quote(lacking.front().flag), " is not supported: ", lacking.front().reason);
}

}  // namespace

Expected<void> swapOnAll(const Fstab& fstab, const Level& level) {
  std::vector<std::string> problems;
  for (const Entry& entry : fstab) {
    if (entry.type != "swap") continue;
    if (const auto done = swapOn(entry, level); !done)
      problems.push_back(cat(entry.place, ": ", done.error().message));
  }
  return failIfAny(problems);
}

}  // namespace rc::storage

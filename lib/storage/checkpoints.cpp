#include "storage/checkpoints.h"

#include "storage/device_mapper.h"
#include "storage/vdc.h"
#include "support/subprocess.h"

namespace rc::storage {
namespace {

/// The kernel's "backup on write" target, and the name that vold expects for its device.
constexpr std::string_view kBow = "bow";

/// dm-default-key lies on top, and from its second format on it writes only whole 4 KiB blocks.
bool needsLargeBlocks(const Context& context) {
  const bool isNew = context.properties.getInt("ro.product.first_api_level").value_or(0) >= 30;
  return context.level.sizesCheckpointBlocks() &&
         context.properties.getInt("ro.crypto.dm_default_key.options_format.version")
                 .value_or(isNew ? 2 : 1) > 1;
}

}  // namespace

bool Checkpoints::isWanted() {
  if (!wanted_) {
    const auto status = statusOf({kVdc, "checkpoint", "needsCheckpoint"});
    wanted_ = attempt(status, context_.warn) && *status == 1;
  }
  return *wanted_;
}

Expected<void> Checkpoints::begin(Entry& entry) {
  const std::string_view kind = entry.value("checkpoint");
  if (kind != "block" && kind != "fs") return {};
  // It fails whenever there is nothing to undo.
  if (kind == "block")
    std::ignore = statusOf({kVdc, "checkpoint", "restoreCheckpoint", entry.device});
  if (!isWanted()) return {};
  if (kind == "fs") {
    entry.holdsCheckpoint = entry.type == "f2fs";
    if (!entry.holdsCheckpoint) context_.warn(cat(entry.place, ": only f2fs has checkpoints"));
    return {};
  }

  const auto size = sizeOfDevice(entry.device);
  RC_TRY(size);
  const Mapping mapping{kBow, *size / 4096 * 8,
                        cat(entry.device, needsLargeBlocks(context_) ? " 1 block_size:4096" : "")};
  RC_TRY(assign(backup_, createMapping(kBow, mapping)));
  partition_ = std::exchange(entry.device, backup_);
  return awaitNode(backup_);
}

void Checkpoints::abandon(Entry& entry) {
  if (backup_.empty() || entry.device != backup_) return;
  entry.device = partition_;
  backup_.clear();
  attempt(removeMapping(kBow), context_.warn);
}

}  // namespace rc::storage

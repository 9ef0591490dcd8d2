#include "storage/device_mapper.h"

#include <fcntl.h>
#include <linux/dm-ioctl.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>

#include <array>

#include "support/files.h"

namespace rc::storage {
namespace {

struct MapperRequest {
  dm_ioctl header;
  dm_target_spec target;
  std::array<char, 4096> parameters;
};

/// Returns the device's path.
Expected<std::string> askMapper(unsigned long command, std::string_view name,
                                const Mapping* mapping = nullptr) {
  const auto control = openFile("/dev/device-mapper", O_RDWR);
  RC_TRY(control);
  MapperRequest request{};
  request.header.version[0] = DM_VERSION_MAJOR;
  request.header.data_size = sizeof request;
  request.header.data_start = offsetof(MapperRequest, target);
  name.copy(request.header.name, DM_NAME_LEN - 1);
  if (mapping) {
    request.header.target_count = 1;
    request.target.length = mapping->sectors;
    mapping->target.copy(request.target.target_type, DM_MAX_TYPE_NAME - 1);
    mapping->parameters.copy(request.parameters.data(), request.parameters.size() - 1);
  }
  if (::ioctl(control->get(), command, &request) != 0)
    return failErrno("the mapped device ", quote(name));
  return cat("/dev/block/dm-", minor(request.header.dev));
}

}  // namespace

Expected<std::string> findMapping(std::string_view name) { return askMapper(DM_DEV_STATUS, name); }

Expected<std::string> createMapping(std::string_view name, const Mapping& mapping) {
  RC_TRY(askMapper(DM_DEV_CREATE, name));
  auto path = askMapper(DM_TABLE_LOAD, name, &mapping);
  // Without the flag that asks for it, this ends a suspension, and puts the table to use.
  if (path) path = askMapper(DM_DEV_SUSPEND, name);
  if (path) return path;
  std::ignore = removeMapping(name);
  return failFrom(path.error(), "the kernel refuses the target ", quote(mapping.target));
}

Expected<void> removeMapping(std::string_view name) {
  RC_TRY(askMapper(DM_DEV_REMOVE, name));
  return {};
}

}  // namespace rc::storage

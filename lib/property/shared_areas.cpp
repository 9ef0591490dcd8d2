#include "property/shared_areas.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include "support/files.h"

namespace rc::property {
namespace {

/// Android's two sizes. bionic takes either, provided that all areas have the same.
constexpr size_t kUsualAreaSize = size_t{128} << 10;
constexpr size_t kLargeAreaSize = size_t{1} << 20;

/// bionic ignores a file that is not root's, or that others can write to.
Expected<UniqueFd> createFile(const std::string& path) {
  ::unlink(path.c_str());
  auto file = openFile(path, O_RDWR | O_CREAT | O_EXCL, 0444);
  RC_TRY(file);
  const int fd = file->get();
  if (::fchmod(fd, 0444) != 0 || (::geteuid() == 0 && ::fchown(fd, 0, 0) != 0)) {
    return failErrno("cannot set the mode and owner of ", quote(path));
  }
  return file;
}

/// This fails where there is no SELinux. Where there is, a file without its label is unreadable.
void label(const UniqueFd& file, const std::string& context) {
  ::fsetxattr(file.get(), "security.selinux", context.c_str(), context.size() + 1, 0);
}

Expected<Area> createArea(const std::string& path, const std::string& context, size_t size) {
  auto file = createFile(path);
  RC_TRY(file);
  label(*file, context);
  auto area = Area::create(file->get(), size);
  if (!area) return failFrom(area.error(), "cannot create ", quote(path));
  return area;
}

}  // namespace

Expected<SharedAreas> SharedAreas::create(const Contexts& contexts, const std::string& directory) {
  if ((::mkdir(directory.c_str(), 0711) != 0 && errno != EEXIST) ||
      ::chmod(directory.c_str(), 0711) != 0) {
    return failErrno("cannot create ", quote(directory));
  }
  // Readers start from property_info, so it goes first and comes back last.
  const std::string infoPath = cat(directory, '/', kInfoFile);
  ::unlink(infoPath.c_str());

  // Without property_contexts, one area has to hold everything.
  const size_t size = contexts.all().size() == 1 ? kLargeAreaSize : kUsualAreaSize;
  std::vector<Area> areas;
  for (const std::string& context : contexts.all()) {
    auto area = createArea(cat(directory, '/', context), context, size);
    RC_TRY(area);
    areas.push_back(std::move(*area));
  }
  auto serial =
      createArea(cat(directory, '/', kSerialFile), "u:object_r:properties_serial:s0", size);
  RC_TRY(serial);

  auto info = createFile(infoPath);
  RC_TRY(info);
  if (const auto written = writeAll(info->get(), contexts.serialized()); !written) {
    return failFrom(written.error(), "cannot create ", quote(infoPath));
  }
  // Last, as Android's policy lets nobody write a file with this label.
  label(*info, "u:object_r:property_info:s0");
  return SharedAreas(contexts, std::move(areas), std::move(*serial));
}

Expected<void> SharedAreas::set(std::string_view name, std::string_view value) {
  if (const auto legal = checkSetting(name, value); !legal) return fail(legal.error().reason);
  if (const auto known = changing_.find(name);
      known != changing_.end() && value.size() < kValueLimit) {
    areas_[known->second.area].update(known->second.slot, value);
  } else {
    const Label label = contexts_.lookup(name);
    const auto slot = areas_[label.contextIndex].set(name, value);
    if (!slot)
      return failFrom(slot.error(), "cannot store ", quote(name), " in ", quote(label.context));
    if (*slot) changing_.emplace(name, Location{label.contextIndex, **slot});
  }
  serial_.advanceSerial();
  return {};
}

}  // namespace rc::property

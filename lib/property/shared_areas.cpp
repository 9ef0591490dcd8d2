#include "property/shared_areas.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include "property/area.h"
#include "property/flat_area.h"
#include "support/files.h"

namespace rc::property {
namespace {

/// The larger of Android's two sizes. bionic takes either, provided that all areas have the same.
constexpr size_t kLargeAreaSize = size_t{1} << 20;

/// bionic ignores a file that is not root's, or that others can write to.
Expected<UniqueFd> createFile(const std::string& path, mode_t mode = 0444) {
  ::unlink(path.c_str());
  auto file = openFile(path, O_RDWR | O_CREAT | O_EXCL, mode);
  RC_TRY(file);
  const int fd = file->get();
  if (::fchmod(fd, mode) != 0 || (::geteuid() == 0 && ::fchown(fd, 0, 0) != 0)) {
    return failErrno("cannot set the mode and owner of ", quote(path));
  }
  return file;
}

/// This fails where there is no SELinux. Where there is, a file without its label is unreadable.
void label(const UniqueFd& file, const std::string& context) {
  ::fsetxattr(file.get(), "security.selinux", context.c_str(), context.size() + 1, 0);
}

Expected<std::unique_ptr<AreaFile>> createArea(const std::string& path, const std::string& context,
                                               size_t size) {
  auto file = createFile(path);
  RC_TRY(file);
  label(*file, context);
  auto area = Area::create(file->get(), size);
  if (!area) return failFrom(area.error(), "cannot create ", quote(path));
  return area;
}

}  // namespace

Expected<SharedAreas> SharedAreas::create(const Contexts& contexts, const std::string& path,
                                          Generation generation) {
  SharedAreas areas(contexts, generation);
  const Layout layout = generation.layout();
  size_t size = generation.areaSize();
  // Without property_contexts, one area has to hold everything. bionic would refuse a directory of
  // prefixed files then, but it still takes the single file.
  const bool lacksPrefixes = layout == Layout::PrefixedFiles && !contexts.isDeclared();
  if (lacksPrefixes || (layout == Layout::IndexedFiles && contexts.all().size() == 1))
    size = kLargeAreaSize;
  RC_TRY(layout <= Layout::SingleFile || lacksPrefixes ? areas.createOneFile(path, size)
                                                       : areas.createDirectory(path, size));
  return areas;
}

Expected<void> SharedAreas::createOneFile(const std::string& path, size_t size) {
  const Layout layout = generation_.layout();
  const bool isFlat = layout <= Layout::FlatFile;
  ::rmdir(path.c_str());  // An earlier stage may have made a directory there.
  const auto file = createFile(path, !isFlat ? 0444 : layout == Layout::FlatFile ? 0644 : 0600);
  if (!file) return Failure(file.error());
  auto area = (isFlat ? FlatArea::create : Area::create)(file->get(), size);
  if (!area) return failFrom(area.error(), "cannot create ", quote(path));
  main_ = std::move(*area);

  if (generation_.handsDownWorkspace()) {
    RC_TRY(assign(workspace_.fd, openFile(path, O_RDONLY | O_NOFOLLOW)));
    workspace_.size = isFlat ? size : 0;
  }
  if (layout == Layout::Workspace) ::unlink(path.c_str());
  return {};
}

Expected<void> SharedAreas::createDirectory(const std::string& path, size_t size) {
  const mode_t mode = generation_.letsAllListAreas() ? 0755 : 0711;
  if ((::mkdir(path.c_str(), mode) != 0 && errno != EEXIST) || ::chmod(path.c_str(), mode) != 0)
    return failErrno("cannot create ", quote(path));
  // Readers start from property_info, so it goes first and comes back last.
  const std::string infoPath = cat(path, '/', kInfoFile);
  ::unlink(infoPath.c_str());

  for (const std::string& context : contexts_.all())
    RC_TRY(assign(byContext_.emplace_back(), createArea(cat(path, '/', context), context, size)));
  RC_TRY(assign(main_,
                createArea(cat(path, '/', kSerialFile), "u:object_r:properties_serial:s0", size)));
  if (generation_.layout() != Layout::IndexedFiles) return {};

  auto info = createFile(infoPath);
  RC_TRY(info);
  if (const auto written = writeAll(info->get(), contexts_.serialized()); !written) {
    return failFrom(written.error(), "cannot create ", quote(infoPath));
  }
  // Last, as Android's policy lets nobody write a file with this label.
  label(*info, "u:object_r:property_info:s0");
  return {};
}

Expected<void> SharedAreas::set(std::string_view name, std::string_view value) {
  if (const auto legal = generation_.check(name, value); !legal) return fail(legal.error().reason);
  if (const auto known = changing_.find(name);
      known != changing_.end() && value.size() < kValueLimit) {
    known->second.area->update(known->second.slot, value);
  } else {
    const Label label = contexts_.lookup(name);
    AreaFile& area = byContext_.empty() ? *main_ : *byContext_[label.contextIndex];
    const auto slot = area.set(name, value);
    if (!slot) {
      return failFrom(slot.error(), "cannot store ", quote(name),
                      byContext_.empty() ? "" : " in " + quote(label.context));
    }
    if (*slot) changing_.emplace(name, Location{&area, **slot});
  }
  main_->advanceSerial();
  return {};
}

}  // namespace rc::property

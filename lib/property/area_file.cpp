#include "property/area_file.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <climits>

#include "property/area.h"
#include "property/flat_area.h"
#include "support/files.h"

namespace rc::property {
namespace {

constexpr uint32_t kAreaMagic = 0x504f5250;

void wakeAll(uint32_t& word) { ::syscall(SYS_futex, &word, FUTEX_WAKE, INT_MAX); }

Expected<AreaFile::Mapping> mapArea(int fd, size_t size, int protection) {
  if (size < Area::kSmallest || size > UINT32_MAX)
    return fail("a property area cannot have ", size, " bytes");
  void* start = ::mmap(nullptr, size, protection, MAP_SHARED, fd, 0);
  if (start == MAP_FAILED) return failErrno("mmap");
  return AreaFile::Mapping(static_cast<char*>(start), {size});
}

}  // namespace

void AreaFile::Unmap::operator()(char* start) const { ::munmap(start, size); }

Expected<AreaFile::Mapping> AreaFile::layOut(int fd, uint32_t version, uint32_t used, size_t size,
                                             size_t backed) {
  const Header empty{.used = used, .magic = kAreaMagic, .version = version};
  std::string bytes(reinterpret_cast<const char*>(&empty), sizeof empty);
  bytes.resize(backed);
  RC_TRY(writeAll(fd, bytes));
  if (::ftruncate(fd, static_cast<off_t>(size)) != 0) return failErrno("ftruncate");
  auto mapping = mapArea(fd, size, PROT_READ | PROT_WRITE);
  // A child has no business writing here, and copying hundreds of mappings doubles a fork's cost.
  if (mapping) ::madvise(mapping->get(), size, MADV_DONTFORK);
  return mapping;
}

Expected<std::unique_ptr<AreaFile>> AreaFile::open(const std::string& path) {
  const auto file = openFile(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
  if (!file) return Failure(file.error());
  return open(file->get(), quote(path));
}

Expected<std::unique_ptr<AreaFile>> AreaFile::open(int fd, const std::string& name) {
  struct stat status {};
  if (::fstat(fd, &status) != 0) return failErrno("cannot examine ", name);
  if ((status.st_uid != 0 && status.st_uid != ::geteuid()) ||
      (status.st_mode & (S_IWGRP | S_IWOTH)) != 0) {
    return fail(name, " is not trusted, because other users can write to it");
  }
  auto mapping = mapArea(fd, status.st_size, PROT_READ);
  if (!mapping) return failFrom(mapping.error(), "cannot read ", name);
  const auto& found = *reinterpret_cast<const Header*>(mapping->get());
  if (found.magic == kAreaMagic && found.version == Area::kVersion)
    return std::make_unique<Area>(std::move(*mapping));
  if (found.magic == kAreaMagic && found.version == FlatArea::kVersion)
    return std::make_unique<FlatArea>(std::move(*mapping));
  return fail(name, " is not a property area");
}

void AreaFile::rewrite(uint32_t& serial, char* place, std::string_view value) {
  const uint32_t dirty = serial | kDirty;
  publish(serial, dirty);
  std::atomic_thread_fence(std::memory_order_release);
  copyText(place, value);
  publish(serial, value.size() << kSizeShift | ((dirty + 1) & kLowBits));
  wakeAll(serial);
}

void AreaFile::advanceSerial() {
  publish(header().serial, serial() + 1);
  wakeAll(header().serial);
}

void AreaFile::awaitSerial(uint32_t seen, Instant deadline) const {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(deadline);
  const timespec until{seconds.time_since_epoch().count(), (deadline - seconds).count()};
  ::syscall(SYS_futex, &header().serial, FUTEX_WAIT_BITSET, seen,
            deadline == kNever ? nullptr : &until, nullptr, FUTEX_BITSET_MATCH_ANY);
}

}  // namespace rc::property

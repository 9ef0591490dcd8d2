#include "image/level.h"

#include "harness/scratch.h"
#include "harness/test.h"
#include "image/image.h"

namespace rc::test {
namespace {

constexpr std::string_view kFroyo =
    "on init\n  export BOOTCLASSPATH /core.jar\nservice\tzygote /system/bin/app_process\n";
constexpr std::string_view kGingerbread =
    "service ueventd /sbin/ueventd\non init\n mkdir /mnt/obb\n";

std::optional<image::LevelRange> levelsOf(const std::string& script) {
  const Scratch ramdisk;
  ramdisk.write("default.prop", "ro.secure=1\n");
  ramdisk.write("init.rc", script);
  return image::levelsOfRamdisk(must(image::Root::open(ramdisk.path())));
}

}  // namespace

TEST_CASE("a ramdisk is of the newest release of which its script shows two signs") {
  using image::LevelRange;
  CHECK(levelsOf(cat(kFroyo)) == LevelRange{8, 8});
  CHECK(levelsOf(cat(kFroyo, kGingerbread)) == LevelRange{9, 10});
  CHECK(levelsOf(cat(kGingerbread, "on post-fs-data\n")) == LevelRange{9, 10});
  CHECK(levelsOf(cat(kGingerbread, "on post-fs-data\n# class_start core\n")) == LevelRange{9, 10});
  CHECK(levelsOf(cat(kGingerbread, "on post-fs-data\r\n class_start  core")) == LevelRange{14, 15});
  CHECK(!levelsOf("on boot\n  start mine\n"));
}

TEST_CASE("a declared level outranks the ramdisk, and a lone script is no ramdisk") {
  const Scratch folder;
  const auto level = [&] {
    return image::Image::of(must(image::Root::open(folder.path())), std::nullopt).dialect().api;
  };
  folder.write("init.rc", kGingerbread);
  CHECK(level() == language::kNewestApi);
  folder.write("default.prop", "");
  CHECK(level() == 10);
  folder.write("system/build.prop", "ro.build.version.sdk=9\n");
  CHECK(level() == 9);
}

}  // namespace rc::test

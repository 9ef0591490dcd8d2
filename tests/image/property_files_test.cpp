#include "image/property_files.h"

#include "harness/scratch.h"
#include "harness/test.h"

namespace rc::test {
namespace {

struct Loaded {
  Loaded(const Scratch& scratch, int api)
      : image(image::Image::of(must(image::Root::open(scratch.path())), api)) {
    store.assign("ro.boot.hardware", "board");
    image::loadBootProperties(image, sink);
  }

  image::Image image;
  property::Store store;
  Strings warnings;
  image::PropertySink sink{store,
                           [this](auto name, auto value) { std::ignore = store.set(name, value); },
                           [this](const std::string& warning) { warnings.push_back(warning); }};
};

}  // namespace

TEST_CASE("which file wins depends on the level") {
  const Scratch scratch;
  scratch.write("system/build.prop", "ro.a=system\nb=system\n");
  scratch.write("vendor/build.prop", " ro.a = vendor \r\n# b=comment\nb=vendor");
  scratch.write("product/etc/build.prop", "b=product\n");

  const Loaded modern(scratch, 31);
  CHECK(modern.store.get("ro.a") == "vendor");
  CHECK(modern.store.get("b") == "product");

  Loaded old(scratch, 28);
  CHECK(!old.store.has("ro.a"));
  image::loadSystemProperties(old.image, old.sink);
  CHECK(old.store.get("ro.a") == "system");
  CHECK(old.store.get("b") == "vendor");
}

TEST_CASE("files import others by property and with a filter") {
  const Scratch scratch;
  scratch.write("system/build.prop",
                "import /${ro.hardware}.prop keep.*\nimport /${unset}.prop\nimport "
                "/system/build.prop\nctl.start=a\n");
  scratch.write("board.prop", "keep.a=1\ndrop.a=1\n");
  const Loaded loaded(scratch, 35);
  CHECK(loaded.store.get("keep.a") == "1");
  CHECK(!loaded.store.has("drop.a"));
  CHECK(!loaded.store.has("ctl.start"));
  REQUIRE(loaded.warnings.size() == 2);
  CHECK_CONTAINS(loaded.warnings[0], "without end");
  CHECK_CONTAINS(loaded.warnings[1], "/system/build.prop:4");
}

TEST_CASE("init derives properties from others") {
  const Scratch scratch;
  scratch.write("system/build.prop",
                "ro.product.system.device=generic\nro.product.vendor.device=phone\nro.product."
                "first_api_level=35\n"
                "ro.vendor.product.cpu.abilist64=x86_64\nro.vendor.product.cpu.abilist32=x86\nro."
                "debuggable=1\n");
  const Loaded loaded(scratch, 35);
  CHECK(loaded.store.get("ro.hardware") == "board");
  CHECK(loaded.store.get("ro.bootmode") == "unknown");
  CHECK(loaded.store.get("ro.product.device") == "phone");
  CHECK(loaded.store.get("ro.product.cpu.abilist") == "x86_64,x86");
  CHECK(loaded.store.get("ro.vendor.api_level") == "202404");
  CHECK(loaded.store.get("persist.sys.usb.config") == "adb");
}

TEST_CASE("a board's level needs no first level before API 35") {
  const Scratch scratch;
  scratch.write("vendor/build.prop", "ro.product.first_api_level=33\nro.board.api_level=31\n");
  CHECK(Loaded(scratch, 33).store.get("ro.vendor.api_level") == "31");
  CHECK(Loaded(scratch, 35).store.get("ro.vendor.api_level") == "33");
}

}  // namespace rc::test

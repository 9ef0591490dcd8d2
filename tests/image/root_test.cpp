#include "image/root.h"

#include "harness/scratch.h"
#include "harness/test.h"
#include "image/image.h"
#include "image/level.h"

namespace rc::test {

using image::Root;

TEST_CASE("no path or link leads out of a root") {
  const Scratch scratch;
  scratch.write("secret", "host");
  scratch.write("root/secret", "image");
  scratch.link("root/up", "../../..");
  scratch.link("root/absolute", scratch.path("secret"));
  scratch.link("root/a/b/top", "/");
  scratch.link("root/loop", "loop");
  const Root root = must(Root::open(scratch.path("root")));

  for (const char* path :
       {"/../secret", "../secret", "/up/secret", "/a/b/top/../secret", "//a/./../secret"}) {
    CHECK(must(root.read(path)) == "image");
  }
  CHECK(root.read("/absolute").error().code == ENOENT);
  CHECK(root.read("/loop").error().code == ELOOP);
  CHECK(root.read("/secret/x").error().code == ENOTDIR);
  CHECK(root.filesBelow("/") == Strings{"/secret"});
}

TEST_CASE("a link in the last place can be refused as init refuses it") {
  const Scratch scratch;
  scratch.write("system/vendor/a.rc", "text");
  scratch.link("vendor", "/system/vendor");
  scratch.link("b.rc", "vendor/a.rc");
  const Root root = must(Root::open(scratch.path()));
  CHECK(must(root.read("/vendor/a.rc", Root::LastLink::Keep)) == "text");
  CHECK_CONTAINS(errorOf(root.read("/b.rc", Root::LastLink::Keep)), "symbolic link");
}

TEST_CASE("a dump is seen as the device sees it") {
  const Scratch scratch;
  scratch.write("system/init.environ.rc", "");
  scratch.write("system/system/build.prop", "");
  scratch.write("vendor/build.prop", "");
  scratch.folder("system/vendor");
  CHECK(must(Root::open(scratch.path())).filesBelow("/") ==
        Strings{"/init.environ.rc", "/system/build.prop", "/vendor/build.prop"});
}

TEST_CASE("an image declares its levels and its ids") {
  const Scratch scratch;
  const auto open = [&](std::optional<int> api) {
    return image::Image::of(must(Root::open(scratch.path())), api);
  };
  CHECK(open({}).dialect() == language::Dialect{36, 36});
  scratch.write("system/build.prop", "ro.build.version.sdk=33\r\n");
  scratch.write("vendor/etc/selinux/plat_sepolicy_vers.txt", "29.0\n");
  scratch.write("odm/etc/group", "odm_a::6500:\n");
  CHECK(open({}).dialect() == language::Dialect{33, 29});
  CHECK(open(28).dialect() == language::Dialect{28, 28});
  CHECK(open({}).environment.ids.decode("odm_a") == language::Id{6500});
}

TEST_CASE("a build.prop that hides its level is named as the cause") {
  const auto doubt = [](std::string_view text) {
    const Scratch scratch;
    scratch.write("system/build.prop", text);
    return image::doubtAboutLevel(must(Root::open(scratch.path()))).value_or("");
  };
  CHECK(doubt("ro.build.version.sdk=30").empty());
  CHECK(doubt("other=1").empty());
  CHECK_CONTAINS(doubt("\xEF\xBB\xBFro.build.version.sdk=30"), "byte-order mark");
  CHECK_CONTAINS(doubt({"r\0o\0", 4}), "UTF-16");
  CHECK_CONTAINS(doubt("a=1\rro.build.version.sdk=30\r"), "CR alone");
}

}  // namespace rc::test

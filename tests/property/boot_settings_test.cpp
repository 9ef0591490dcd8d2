#include "property/boot_settings.h"

#include "fixtures.h"

namespace rc::test {

using namespace property;
using namespace std::string_literals;

TEST_CASE("the kernel command line splits at spaces outside quotes") {
  CHECK(parseKernelCommandLine("quiet  a=b=c q=\"x y\" \"k=v w\" open=\"to the end\n") ==
        Settings{{"quiet", ""}, {"a", "b=c"}, {"q", "x y"}, {"k", "v w"}, {"open", "to the end"}});
}

TEST_CASE("bootconfig lists read as they would on the command line") {
  CHECK(parseBootconfig("a = \"1\", \"2\"\n\nb\nandroidboot.boot_devices = \"x,y\", \"z\"\n") ==
        Settings{{"a", "1,2"}, {"b", ""}, {"androidboot.boot_devices", "x,y, z"}});
}

TEST_CASE("the first source to give a name wins") {
  const Scratch proc;
  CHECK(readBootSettings({}, proc.path()).empty());
  proc.write("device-tree/firmware/android/compatible", "android,firmware\0"s);
  proc.write("device-tree/firmware/android/name", "android\0"s);
  proc.write("device-tree/firmware/android/a", "tree\0"s);
  proc.write("device-tree/firmware/android/b", "tree,x\0"s);
  proc.write("bootconfig", "androidboot.b = \"config\"\nandroidboot.c = \"config\"\n");
  proc.write("cmdline", "ro androidboot.c=line androidboot.d=1 androidboot.d=2\n");
  const Strings arguments{"second_stage", "androidboot.a=given"};
  Settings expected{
      {"ro.boot.a", "given"}, {"ro.boot.b", "tree.x"}, {"ro.boot.c", "config"}, {"ro.boot.d", "1"}};
  CHECK(readBootSettings(arguments, proc.path()) == expected);
  expected[2].value = "line";
  CHECK(readBootSettings(arguments, proc.path(), 35) == expected);
}

TEST_CASE("the device tree may be elsewhere and must be Android's") {
  const Scratch proc;
  proc.write("cmdline", "androidboot.android_dt_dir=" + proc.path("acpi"));
  proc.write("acpi/serialno", "7\0"s);
  CHECK(readBootSettings({}, proc.path()).size() == 1);
  proc.write("acpi/compatible", "android,firmware\0"s);
  CHECK(readBootSettings({}, proc.path()).at(0) == Setting{"ro.boot.serialno", "7"});
}

}  // namespace rc::test

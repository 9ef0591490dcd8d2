#include "bytecode/compiled.h"
#include "support/diagnostic_text.h"

namespace rc::test {
namespace {

/// The scripts of a boot in the order in which they are read, from the program alone.
Strings loadOrder(const Compiled& compiled, const std::vector<property::Setting>& settings = {}) {
  property::Store properties;
  for (const property::Setting& setting : settings) properties.assign(setting.name, setting.value);
  const image::Image withoutFiles{{}, compiled.image.environment};
  bytecode::Library library(withoutFiles, &compiled.program());
  bytecode::Linker linker(library, withoutFiles.environment, properties);
  linker.loadBootScripts();
  Strings paths;
  for (const bytecode::Unit& unit : linker.units()) paths.emplace_back(unit.path());
  return paths;
}

std::string problemsOf(const Scratch& scratch, int api = language::kNewestApi) {
  const Compiled compiled(scratch, api);
  return renderText(compiled.compilation.loadDiagnostics(compiled.image, {}), Colour::Off);
}

}  // namespace

TEST_CASE("partitions are read in their level's order") {
  const Scratch scratch;
  for (const char* partition : {"system", "system_ext", "vendor", "odm", "product"})
    scratch.write(cat(partition, "/etc/init/x"), "");
  scratch.write("init.rc", "");
  const auto order = [&](int api) {
    Strings tops;
    for (const std::string& path : loadOrder(Compiled(scratch, api)))
      tops.emplace_back(split(path, '/')[1]);
    return join(tops, " ");
  };
  CHECK(order(25) == "init.rc");
  CHECK(order(27) == "init.rc system vendor odm");
  CHECK(order(28) == "init.rc system product odm vendor");
  CHECK(order(30) == "system system_ext product odm vendor");
  CHECK(order(31) == "system system_ext vendor odm product");
}

TEST_CASE("one program serves every value of the properties") {
  const Scratch scratch;
  scratch.write(kFirstScript,
                "import /hw/init.${ro.hardware}.rc\nimport ${dir}modem.rc\nimport /more/\n");
  for (const char* path : {"hw/init.a.rc", "hw/init.b.rc", "x/y/modem.rc", "more/2", "more/1.rc",
                           "more/sub/3.rc", "factory.rc"}) {
    scratch.write(path, "");
  }
  const Compiled compiled(scratch);
  const std::string first(kFirstScript);
  CHECK(loadOrder(compiled, {{"ro.hardware", "a"}}) ==
        Strings{first, "/hw/init.a.rc", "/more/1.rc", "/more/2"});
  CHECK(loadOrder(compiled, {{"ro.hardware", "b"}, {"dir", "x//y/"}}) ==
        Strings{first, "/hw/init.b.rc", "/x/y/modem.rc", "/more/1.rc", "/more/2"});
  CHECK(loadOrder(compiled, {{"ro.boot.init_rc", "/factory.rc"}}) == Strings{"/factory.rc"});
}

TEST_CASE("an import cycle is shown even if only one board has it") {
  const Scratch scratch;
  scratch.write(kFirstScript, "import /init.${ro.hardware}.rc\n");
  scratch.write("init.a.rc", "import /b.rc\n");
  scratch.write("b.rc", "\nimport init.a.rc\n");
  const std::string problems = problemsOf(scratch);
  CHECK_CONTAINS(problems, "/b.rc -> /init.a.rc -> /b.rc [import-cycle]");
  CHECK_CONTAINS(problems, "note: the cycle passes through this import");
}

TEST_CASE("imports that double at each level are cut short") {
  const Scratch scratch;
  scratch.write(kFirstScript, "import /0.rc\n");
  for (int i = 0; i < 40; ++i)
    scratch.write(cat(i, ".rc"), cat("import /", i + 1, ".rc\nimport /", i + 1, ".rc\n"));
  CHECK_CONTAINS(problemsOf(scratch), "[import-limit]");
}

TEST_CASE("the first definition of a service stands unless it is overridden") {
  const Scratch scratch;
  scratch.write(kFirstScript, "service a /a\nservice b /b\nservice c /c\n");
  scratch.write("system/etc/init/x.rc", "service a /a2\nservice b /b2\n  override\n");
  scratch.write("vendor/etc/init/x.rc", "service c /c2\n  override\n");
  const std::string problems = problemsOf(scratch);
  CHECK_CONTAINS(problems, "x.rc:1:9: error: service 'a' is already defined");
  CHECK_CONTAINS(problems, "init.rc:1:9: note: this is the definition that init keeps");
  CHECK_CONTAINS(problems, "cannot cross between system and vendor");
  CHECK(!contains(problems, "'b'"));
  CHECK(!contains(problemsOf(scratch, 30), "cannot cross"));
}

TEST_CASE("only scripts that a boot can reach fail a build") {
  const Scratch scratch;
  scratch.write(kFirstScript, "import /missing.rc\nservice a /a\n  file /dev/${later} r\n");
  scratch.write("vendor/etc/init/hw/unused.rc", "nonsense\n");
  CHECK(problemsOf(scratch).empty());
}

TEST_CASE("a property may name a folder or a file of any suffix") {
  const Scratch scratch;
  scratch.write(kFirstScript,
                "import /boards/${ro.hardware}\nimport /etc/${ro.hardware}.conf\nimport "
                "/etc/${ro.hardware}.rc\n");
  for (const char* path : {"boards/a/1.rc", "boards/a/2", "etc/a.conf"}) scratch.write(path, "");
  scratch.write("etc/wifi/tool.rc", "another=language\n");
  CHECK(loadOrder(Compiled(scratch), {{"ro.hardware", "a"}}) ==
        Strings{std::string(kFirstScript), "/boards/a/1.rc", "/boards/a/2", "/etc/a.conf"});
  CHECK(problemsOf(scratch).empty());
}

TEST_CASE("scripts that all import their own folder draw one cycle each") {
  const Scratch scratch;
  for (int i = 0; i < 20; ++i)
    scratch.write(cat("system/etc/init/", i), "import /system/etc/init\n");
  const Compiled compiled(scratch);
  CHECK(compiled.compilation.loadDiagnostics(compiled.image, {}).size() == 20);
}

}  // namespace rc::test

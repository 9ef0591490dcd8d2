#include <llvm/Support/FormatVariadic.h>
#include <sys/stat.h>

#include "fixtures.h"
#include "support/json.h"

namespace rc::test {
namespace {

/// The value at a path such as "runs/0/tool", as JSON.
std::string pick(const std::string& text, std::string_view path) {
  const llvm::json::Value document = llvm::cantFail(llvm::json::parse(text));
  const llvm::json::Value* value = &document;
  for (const std::string_view step : split(path, '/')) {
    const auto* array = value->getAsArray();
    value = array ? &(*array)[*parseInt(step)] : value->getAsObject()->get(step);
    REQUIRE(value != nullptr);
  }
  return llvm::formatv("{0}", *value);
}

TEST_CASE_FIXTURE(Folder, "SARIF has rules and fixes and counts characters") {
  write("a b.rc", "on boot\n    write /dev/\xC3\xA9 $ro.hardware\n");
  const std::string log = rclint({"--format", "sarif", "a b.rc"}).out;
  const std::string result = "runs/0/results/0/";
  const std::string rule = cat("runs/0/tool/driver/rules/", pick(log, result + "ruleIndex"), "/id");
  CHECK(pick(log, rule) == R"("unbraced-property")");
  CHECK(pick(log, result + "locations/0/physicalLocation/artifactLocation/uri") == R"("a%20b.rc")");
  const std::string fix = result + "fixes/0/artifactChanges/0/replacements/0/";
  CHECK(pick(log, fix + "deletedRegion/startColumn") == "18");
  CHECK(pick(log, fix + "insertedContent/text") == R"("${ro.hardware}")");
}

TEST_CASE_FIXTURE(Folder, "a script's text stays text in every format") {
  write("a,b.rc", "on boot\n    \"x%0A\n::error::\x1b[2J\xFF\"\n");
  const std::string github = rclint({"--format", "github", "a,b.rc"}).out;
  CHECK(
      github.starts_with("::error file=a%2Cb.rc,line=2,endLine=3,title=unknown-keyword::'x%250A"));
  CHECK(split(github, '\n').size() == 2);
  for (const char* format : {"text", "json", "sarif", "github", "gitlab"}) {
    const std::string out = rclint({"--format", format, "a,b.rc"}).out;
    CHECK(isUtf8(out));
    CHECK_FALSE(contains(out, "\x1b"));
  }
  CHECK(pick(rclint({"--format", "gitlab", "a,b.rc"}).out, "0/location/lines/begin") == "2");
}

TEST_CASE_FIXTURE(Folder, "a baseline survives moved lines and shows new findings") {
  write("src/a.rc", "on boot\n    disable a\n");
  CHECK(rclint({"--write-baseline", "known.txt", "src/a.rc"}).status == 0);
  write("src/a.rc", "# Moved.\non init\n    disable a\n\non boot\n\tdisable  a\n\tdisable a\n");
  const Strings fresh = {"src/a.rc:3 error unknown-keyword", "src/a.rc:7 error unknown-keyword"};
  CHECK(findings({"--baseline", "known.txt", "src/a.rc"}) == fresh);
  write(".rclint.yaml", "baseline: known.txt\n");
  CHECK(findings({path("src/a.rc")}).size() == 2);
  write("known.txt", "<<<<<<< HEAD\n");
  CHECK_CONTAINS(rclint({"src/a.rc"}).err, "known.txt:1:");
}

TEST_CASE_FIXTURE(Folder, "comments suppress findings for a line or a file") {
  write("a.rc", R"(# rclint: disable=bad-mode
on boot
    chmod rw /dev/a
    disable a  # rclint: disable=unknown-keyword, relative-path because of a fork
    # rclint: disable=unknown-keyword
    disable b
    disable "c # rclint: disable=unknown-keyword"
)");
  CHECK(findings({"--pedantic", "a.rc"}) ==
        Strings{"a.rc:4 note unused-suppression", "a.rc:7 error unknown-keyword"});
}

TEST_CASE_FIXTURE(Folder, "the configuration is found upward and describes a vendor's init") {
  write("image/system/etc/init/hw/init.rc",
        "on cali\n softdog on\n start own\n chown dsms /dev/a\n chmod 0666 /dev/a\n chmod x "
        "/dev/a\n");
  write("image/vendor/etc/init/old.rc", "nonsense\n");
  write(".rclint.yaml", R"(api: 33
keywords: [softdog]
users: [dsms]
services: [own]
events: [cali]
exclude: [image/vendor]
rules: {world-writable: on, bad-mode: off}
)");
  CHECK(findings({"image"}) ==
        Strings{"image/system/etc/init/hw/init.rc:5 warning world-writable"});
  CHECK_CONTAINS(rclint({"image"}).err, "API 33 (configured)");
}

TEST_CASE_FIXTURE(Folder, "a wrong configuration is refused with its place") {
  write("a.rc", "on boot\n");
  const std::pair<const char*, const char*> cases[] = {
      {"api: 33\nexlude: [a]\n", ".rclint.yaml:2:1: unknown key 'exlude'; did you mean 'exclude'?"},
      {"rules:\n  bad-mod: off\n", "did you mean 'bad-mode'?"},
      {"api: 99\n", "from 8 to 36"},
      {"users: a\n", "expected a list"},
      {"users: [a\n", ".rclint.yaml:"}};
  for (const auto& entry : cases) {
    write(".rclint.yaml", entry.first);
    const Finished done = rclint({"a.rc"});
    CHECK(done.status == 2);
    CHECK_CONTAINS(done.err, entry.second);
  }
}

TEST_CASE_FIXTURE(Folder, "fixes keep every other byte and the patch does the same") {
  const std::string before =
      "\xEF\xBB\xBFon boot\r\n\twrite\xC2\xA0"
      "dev/a\xC2\xA0$ro.x # \xFF\r\n\tchown 0660 /dev/a\r\nservice a /bin/a\r\n\tclass main";
  const std::string after =
      "on boot\r\n\twrite /dev/a ${ro.x} # \xFF\r\n\tchown 0660 /dev/a\r\n"
      "service a /bin/a\r\n\tuser root\r\n\tclass main";
  write("real.rc", before, 0640);
  link("a.rc", "real.rc");

  const Finished diff = rclint({"--pedantic", "--diff", "real.rc"});
  CHECK(diff.status == 1);
  CHECK(read("real.rc") == before);
  CHECK_CONTAINS(diff.out, "@@ -1,5 +1,6 @@\n");
  CHECK_CONTAINS(diff.out, "+\tuser root\r\n \tclass main\n\\ No newline at end of file\n");

  CHECK(findings({"--pedantic", "--fix", "a.rc"}) == Strings{"a.rc:3 warning mode-as-owner"});
  CHECK(read("real.rc") == after);
  struct stat status {};
  REQUIRE(::stat(path("real.rc").c_str(), &status) == 0);
  CHECK((status.st_mode & 07777) == 0640);
  CHECK(rclint({"--pedantic", "--diff", "a.rc"}).status == 0);
}

TEST_CASE_FIXTURE(Folder, "rules are listed and explained") {
  CHECK_CONTAINS(rclint({"--list-rules"}).out, "undefined-service ");
  CHECK_CONTAINS(rclint({"--explain", "bad-mode"}).out, "chmod g+w");
  CHECK(rclint({"--explain", "nothing"}).status == 2);
}

}  // namespace
}  // namespace rc::test

// What rclint reads: scripts, images and trees with their build files, configuration and baselines.

#include <algorithm>

#include "fuzz/fixing.h"
#include "fuzz/input.h"
#include "fuzz/target.h"
#include "image/blueprint.h"
#include "image/file_contexts.h"
#include "image/policy.h"
#include "lint/baseline.h"
#include "lint/fixes.h"
#include "lint/formats.h"
#include "lint/patch.h"
#include "lint/shell_script.h"

namespace rc::fuzz {
namespace {

using lint::Format;

Expected<void> lintAlone(std::string_view input) {
  const LoneScript linter(levelOf(input));
  const lint::Analysis analysis = linter.analyse(input);
  std::ignore = lint::render(analysis.findings, Format::Text, Colour::On);
  for (const Format format : {Format::Json, Format::Sarif, Format::GitHub, Format::GitLab}) {
    RC_TRY(expect(isUtf8(lint::render(analysis.findings, format, Colour::Off)),
                  "output for other programs is UTF-8"));
  }
  if (std::ranges::none_of(analysis.findings, lint::hasSafeFix)) return {};
  // Each stray character of a line takes a pass.
  if (std::ranges::count_if(input, [](unsigned char c) { return c >= 0x80; }) > 100) return {};
  const std::string fixed = linter.fixed(input);
  std::ignore = lint::unifiedDiff("a.rc", {std::string(input), fixed});
  return expect(linter.fixed(fixed) == fixed, "a second --fix changes nothing");
}

Expected<void> lintFolder(std::string_view input) {
  const Files files;
  files.layOut(input, "/vendor/etc/init/a.rc");
  const auto subjects = lint::findSubjects({.paths = {files.path()}});
  if (!subjects) return {};
  const auto analysis = lint::analyse(*subjects, {.api = levelOf(input), .pedantic = true});
  if (analysis) std::ignore = lint::render(analysis->findings, Format::Text, Colour::Off);
  return {};
}

Expected<void> readTree(std::string_view input, std::string_view buildFile) {
  const Files files;
  files.write("/rootdir/init.a.rc", "on boot\n");
  files.layOut(input, buildFile);
  std::ignore = image::DeviceTree::read({files.path()});
  return {};
}

Expected<void> makefile(std::string_view input) { return readTree(input, "/device.mk"); }

Expected<void> blueprint(std::string_view input) {
  size_t values = 0;
  for (const image::blueprint::Module& module : image::blueprint::parse(input)) {
    for (const auto& property : module.properties) values += property.second.size();
  }
  RC_TRY(expect(values <= input.size() + 1'000'000, "variables do not multiply without limit"));
  return readTree(input, "/rootdir/Android.bp");
}

Expected<void> fileContexts(std::string_view input) {
  image::FileContexts contexts;
  contexts.add(input, true);
  for (const std::string& path : questionsIn(input)) std::ignore = contexts.lookUp(path);
  return {};
}

Expected<void> policy(std::string_view input) {
  image::Policy policy;
  policy.addCil(input);
  policy.addSource(input);
  for (const std::string_view type : policy.types()) {
    RC_TRY(expect(policy.declares(type), "each type is declared"));
    policy.transitionsFromInit(type);
    policy.letsVendorInitRead(type);
    policy.letsVendorInitSet(type);
  }
  return {};
}

Expected<void> shell(std::string_view input) {
  lint::surelyEnds(input);
  return {};
}

Expected<void> config(std::string_view input) {
  const Files files;
  const auto read = lint::Config::read(files.write("/.rclint.yaml", input));
  if (!read) return expect(contains(read.error().message, ".rclint.yaml"), "errors name the file");
  read->excludes(files.path("/a/init.rc"));
  return {};
}

Expected<void> baseline(std::string_view input) {
  const Files files;
  const SourceFile file(files.path("/a.rc"), "on boot\n");
  Diagnostics findings = {{.rule = "rule", .file = &file}};
  const auto removed = lint::applyBaseline(files.write("/baseline", input), findings);
  return expect(findings.size() + removed.value_or(0) == 1, "each finding is kept or counted");
}

constexpr Target kLintTargets[] = {
    {"lint", lintAlone},
    {"folder", lintFolder},
    {"makefile", makefile},
    {"blueprint", blueprint},
    {"file-contexts", fileContexts},
    {"policy", policy},
    {"shell", shell},
    {"config", config},
    {"baseline", baseline},
};

}  // namespace

std::span<const Target> lintTargets() { return kLintTargets; }

}  // namespace rc::fuzz

#include <algorithm>

#include "bytecode/compilation.h"
#include "fuzz/boots.h"
#include "fuzz/fixing.h"
#include "fuzz/input.h"
#include "fuzz/script_generator.h"
#include "harness/test.h"

namespace rc::test {
namespace {

/// Counts the samples in which each thing came up, so that a law cannot hold for want of cases.
class Tally {
 public:
  void add(const std::string& thing, bool cameUp) { counts_[thing] += cameUp ? 1 : 0; }
  void requireEach(int least) const {
    for (const auto& entry : counts_) CHECK_MESSAGE(entry.second >= least, entry.first);
  }

 private:
  std::map<std::string, int> counts_;
};

Expected<void> expectSameLines(std::string_view ofSources, std::string_view ofProgram) {
  const auto left = split(ofSources, '\n');
  const auto right = split(ofProgram, '\n');
  const auto [a, b] = std::ranges::mismatch(left, right);
  if (a == left.end() && b == right.end()) return {};
  return fail("the sources give\n", a == left.end() ? "no more" : *a, "\nand the program gives\n",
              b == right.end() ? "no more" : *b);
}

}  // namespace

TEST_CASE("scripts and the program that is compiled from them boot alike") {
  Tally tally;
  const bool held = holdsForAll(4, [&](const Sample& sample) -> Expected<void> {
    const fuzz::Files files;
    const std::string_view paths[] = {image::firstScript({sample.api}), "/etc/a.rc", "/etc/b.rc",
                                      "/vendor/etc/init/c.rc"};
    for (size_t i = 0; i < sample.scripts.size(); ++i) files.write(paths[i], sample.scripts[i]);
    const scenario::Scenario scenario{.settings = {{"ro.boot.hardware", "a"}}};

    // Mistakes are logged under the host's path when a script is read, which a program never is.
    const vm::Boot sources = fuzz::prepareBoot(files.root(), sample.api);
    const std::string trace = fuzz::simulate(sources, scenario, files.path());
    for (const char* thing : {"spawn", "exit", "skipped", "command", "wait"})
      tally.add(thing, contains(trace, cat(R"("event":")", thing)));
    tally.add("an import", contains(trace, R"("path":"/etc/a.rc")"));

    const auto compiled = bytecode::Compilation::of(bytecode::gatherImage(sources.image));
    RC_TRY(compiled);
    auto program = bytecode::Program::open(files.write("/boot.rcb", compiled->program().bytes()));
    RC_TRY(program);
    for (const std::string_view path : paths) files.write(path, "");  // It must not need them.
    return expectSameLines(
        trace,
        fuzz::simulate(fuzz::prepareBoot(files.root(), sample.api, std::move(*program)), scenario));
  });
  REQUIRE(held);
  tally.requireEach(10);
}

TEST_CASE("--fix leaves nothing for a second --fix, and adds no finding") {
  Tally tally;
  const bool held = holdsForAll(1, [&](const Sample& sample) -> Expected<void> {
    const fuzz::LoneScript linter(sample.api);
    const std::string& script = sample.scripts.front();
    const std::string fixed = linter.fixed(script);
    if (linter.fixed(fixed) != fixed) return fail("a second --fix changes:\n", fixed);

    const auto before = linter.findings(script);
    const auto after = linter.findings(fixed);
    for (const char* rule : {"byte-order-mark", "missing-user", "program-not-absolute",
                             "relative-path", "unbraced-property", "misread-text"})
      tally.add(rule, after.count(rule) < before.count(rule));

    // A slip that makes init drop a line or a section hides the other mistakes in it.
    const auto visible = linter.findings(asItLooks(script));
    const auto braced = linter.findings(withBraces(asItLooks(script)));
    for (const std::string& rule : after) {
      if (after.count(rule) >
          std::max({before.count(rule), visible.count(rule), braced.count(rule)}))
        return fail("--fix adds ", rule, " with:\n", fixed);
    }
    return {};
  });
  REQUIRE(held);
  tally.requireEach(5);
}

TEST_CASE("--fix withholds only the fix that would add a finding") {
  CHECK(fuzz::LoneScript(35).fixed("on init\n write sys/a 1\n write data/a 1\n write dev/a 1\n") ==
        "on init\n write /sys/a 1\n write data/a 1\n write /dev/a 1\n");
}

TEST_CASE("--fix mends a line of a hundred no-break spaces in one go") {
  const Strings indent(100, "\u00A0");
  CHECK(fuzz::LoneScript(35).fixed(cat("on boot\n", join(indent, ""), "start adbd\n")) ==
        cat("on boot\n", std::string(indent.size(), ' '), "start adbd\n"));
}

}  // namespace rc::test

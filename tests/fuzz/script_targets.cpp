// What rcc and rcexec read: scripts, programs, scenarios and traces.

#include "analysis/account.h"
#include "analysis/comparison.h"
#include "analysis/verdicts.h"
#include "analysis/why.h"
#include "bytecode/compilation.h"
#include "bytecode/disassembler.h"
#include "fuzz/boots.h"
#include "fuzz/input.h"
#include "fuzz/target.h"
#include "report/formats.h"
#include "support/diagnostic_text.h"
#include "syntax/statements_json.h"

namespace rc::fuzz {
namespace {

using bytecode::Program;
namespace format = bytecode::format;

/// What scenarios are played on, and traces are taken to be of.
constexpr std::string_view kSmallBoot = R"(
on init
    class_start core
    exec -- /bin/check
    wait_for_prop vendor.ready 1
    setprop sys.boot_completed 1
on property:sys.boot_completed=1
    start zygote
service servicemanager /bin/servicemanager
    class core
    critical
    onrestart restart zygote
service zygote /bin/zygote
    disabled
)";

Expected<void> runProgram(std::unique_ptr<Program> program) {
  std::ignore = bytecode::disassemble(*program);
  std::ignore = bytecode::findChangedInput(*program, {});
  const int api = program->dialect().api;
  const std::string trace = simulate(prepareBoot({}, api, std::move(program)));
  return expect(contains(trace, R"("event":"end")"), "every boot has an end");
}

Expected<void> script(std::string_view input) {
  const image::Image image = image::Image::of({}, levelOf(input));
  auto source = std::make_unique<bytecode::SourceScript>("/init.rc", "init.rc", std::string(input),
                                                         image.environment);
  std::ignore = syntax::statementsAsJson(source->syntax);
  bytecode::Sources sources{.contents = {.dialect = image.dialect(), .entries = {"/init.rc"}}};
  sources.add(std::move(source));
  const auto compiled = bytecode::Compilation::of(std::move(sources));
  if (!compiled) return failFrom(compiled.error(), "every script compiles, but not this");
  std::ignore = renderText(compiled->loadDiagnostics(image, {}), Colour::On);

  auto reloaded = Program::load(std::string(compiled->program().bytes()));
  if (!reloaded) return failFrom(reloaded.error(), "the verifier refuses what the compiler wrote");
  return runProgram(std::move(*reloaded));
}

/// The size and the checksum are put right, or no mutation would reach the verifier.
Expected<void> program(std::string_view input) {
  std::string bytes(input);
  std::ignore = Program::load(bytes);
  format::Header header{};
  if (bytes.size() < sizeof header) return {};
  std::memcpy(&header, bytes.data(), sizeof header);
  header.size = static_cast<uint32_t>(bytes.size());
  header.checksum = format::checksumOf(bytes);
  std::memcpy(bytes.data(), &header, sizeof header);
  auto loaded = Program::load(std::move(bytes));
  return loaded ? runProgram(std::move(*loaded)) : Expected<void>();
}

void explain(const analysis::Run& run, std::span<const std::string> questions) {
  const std::vector<analysis::Verdict> verdicts = analysis::judge(run);
  std::ignore = cat(analysis::accountOf(run), analysis::caveatsOf(run), analysis::endingOf(run),
                    analysis::verdictsText(verdicts), analysis::compare(run, run),
                    report::junit(verdicts, "suite"), report::page(run, "title"),
                    report::perfetto(run.recording()), report::graphviz(run));
  for (const std::string& question : questions) {
    if (const auto reasons = analysis::why(run, question))
      std::ignore = cat(analysis::answerText(*reasons), analysis::answerJson(question, *reasons));
  }
}

vm::Boot bootOf(const Files& files, int api, std::string_view scripts) {
  files.layOut(scripts, image::firstScript({api}));
  return prepareBoot(files.root(), api);
}

Expected<void> bootAndExplain(vm::Boot boot, scenario::Scenario scenario, std::string_view input) {
  auto recording = analysis::Recording::parse(simulate(boot, scenario));
  if (!recording) return failFrom(recording.error(), "a boot's own trace cannot be read");
  explain({std::move(boot), "", std::move(scenario), std::move(*recording)}, questionsIn(input));
  return {};
}

Expected<void> boot(std::string_view input) {
  const Files files;
  return bootAndExplain(bootOf(files, levelOf(input), input), {}, input);
}

Expected<void> scenario(std::string_view input) {
  scenario::Scenario scenario;
  if (!scenario.read("a.scenario", std::string(input))) return {};
  if (const auto passed = scenario::Scenario::fromSources(scenario.sources); !passed)
    return failFrom(passed.error(), "a sandbox's init would refuse this scenario");
  const Files files;
  return bootAndExplain(bootOf(files, levelOf(input), kSmallBoot), std::move(scenario), "zygote");
}

Expected<void> trace(std::string_view input) {
  auto recording = analysis::Recording::parse(input);
  if (!recording) return {};
  const Files files;
  explain({bootOf(files, language::kNewestApi, kSmallBoot), "", {}, std::move(*recording)},
          questionsIn("zygote servicemanager vendor.ready sys.boot_completed=1 init"));
  return {};
}

constexpr Target kScriptTargets[] = {
    {"script", script},     {"program", program}, {"boot", boot},
    {"scenario", scenario}, {"trace", trace},
};

}  // namespace

std::span<const Target> scriptTargets() { return kScriptTargets; }

}  // namespace rc::fuzz

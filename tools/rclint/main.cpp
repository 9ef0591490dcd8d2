#include <array>
#include <set>

#include "common/options.h"
#include "lint/baseline.h"
#include "lint/fixes.h"
#include "lint/formats.h"
#include "lint/manual.h"
#include "lint/patch.h"
#include "support/heap.h"
#include "support/limits.h"
#include "support/output.h"
#include "support/parallel.h"

namespace rc::tools {
namespace {

using lint::Format;

/// One of host_init_verifier's --out_PARTITION flags.
struct PartitionOption {
  PartitionOption(const char* flag, cl::OptionCategory& category)
      : folder(llvm::StringRef(flag), cl::cat(category), cl::value_desc("DIR"),
               cl::desc("A built partition, as host_init_verifier takes it")) {}

  cl::opt<std::string> folder;
};

struct Options {
  cl::OptionCategory category{"Options"};
  cl::cat in{category};
  cl::list<std::string> paths{cl::Positional, in, cl::desc("PATH...")};
  ApiOption api{category};
  cl::opt<Format> format{"format", in, cl::desc("How to print the findings"),
                         cl::values(clEnumValN(Format::Text, "text", "for people (default)"),
                                    clEnumValN(Format::Json, "json", "one JSON array"),
                                    clEnumValN(Format::Sarif, "sarif", "SARIF 2.1.0"),
                                    clEnumValN(Format::GitHub, "github", "GitHub annotations"),
                                    clEnumValN(Format::GitLab, "gitlab", "GitLab code quality"))};
  cl::opt<bool> pedantic{"pedantic", in, cl::desc("Show notes too")};
  cl::opt<bool> unsupported{"unsupported", in,
                            cl::desc("List what rcexec cannot do as PID 1, instead of mistakes")};
  cl::opt<bool> errorsOnly{"errors-only", in, cl::desc("Neither show nor fail on warnings")};
  cl::opt<bool> quiet{"quiet", in, cl::desc("Do not say what was checked, and at which level")};
  cl::opt<bool> together{"together", in, cl::desc("Take the source folders as one device's")};
  cl::opt<std::string> config{"config", in, cl::value_desc("FILE"),
                              cl::desc("Use this instead of the nearest .rclint.yaml")};
  cl::opt<std::string> inputName{"stdin-name", in, cl::value_desc("PATH"), cl::init("<stdin>"),
                                 cl::desc("The file that the PATH - stands for")};
  cl::opt<unsigned> jobs{"jobs", in, cl::value_desc("N"),
                         cl::desc("Use this many threads (default: one for each core)")};
  cl::opt<bool> timings{"timings", in, cl::desc("Say how much CPU time each rule has taken")};

  cl::opt<std::string> baseline{"baseline", in, cl::value_desc("FILE"),
                                cl::desc("Leave out the findings that this file lists")};
  cl::opt<std::string> writeBaseline{"write-baseline", in, cl::value_desc("FILE"),
                                     cl::desc("List today's findings in this file, and succeed")};
  cl::opt<bool> fix{"fix", in, cl::desc("Apply the safe fixes, and report what is left")};
  cl::opt<bool> diff{"diff", in, cl::desc("Print the safe fixes as a patch, and change nothing")};

  cl::opt<std::string> explain{"explain", in, cl::value_desc("RULE"), cl::desc("Describe a rule")};
  cl::opt<bool> listRules{"list-rules", in, cl::desc("List the rules")};
  cl::opt<bool> rulesManual{"rules-manual", in, cl::desc("Describe every rule, as Markdown")};

  cl::list<std::string> passwd{"p", in, cl::value_desc("FILE"),
                               cl::desc("A passwd file with more users and groups")};
  cl::list<std::string> contexts{"property-contexts", in, cl::value_desc("FILE"),
                                 cl::desc("A property_contexts file")};
  cl::alias contextsAlias{"property_contexts", cl::aliasopt(contexts)};
  std::array<PartitionOption, 5> partitions{{{"out_system", category},
                                             {"out_system_ext", category},
                                             {"out_vendor", category},
                                             {"out_odm", category},
                                             {"out_product", category}}};
};

void tell(const Options& options, std::string_view message) {
  if (!options.quiet) rc::tell("rclint", message);
}

Expected<lint::Targets> targetsOf(const Options& options, lint::Overlay& overlay) {
  lint::Targets targets{.together = options.together,
                        .configFile = options.config,
                        .passwdFiles = {options.passwd.begin(), options.passwd.end()},
                        .propertyContexts = {options.contexts.begin(), options.contexts.end()}};
  for (const auto& [folder] : options.partitions) {
    if (!folder.empty()) targets.partitions[folder.ArgStr.split('_').second.str()] = folder;
  }
  for (const std::string& path : options.paths) {
    if (path != "-") {
      targets.paths.push_back(path);
    } else if (overlay.empty()) {
      auto text = readAll(STDIN_FILENO, limits::kLargestText);
      if (!text) return failFrom(text.error(), "standard input");
      overlay[options.inputName] = std::move(*text);
      targets.standardInput = targets.paths.emplace_back(options.inputName);
    }
  }
  if (targets.paths.empty() && targets.partitions.empty()) {
    return fail("name a script or a folder to check, as in: rclint .");
  }
  return targets;
}

std::vector<std::string> inputsOf(const lint::Targets& targets) {
  std::vector<std::string> inputs = {targets.configFile};
  for (const auto* more : {&targets.paths, &targets.passwdFiles, &targets.propertyContexts})
    inputs.insert(inputs.end(), more->begin(), more->end());
  return inputs;
}

/// A patch has to keep a script's bytes, but a terminal must not be given them.
Expected<void> printScriptText(std::string_view text) {
  if (!::isatty(STDOUT_FILENO)) return print(text);
  std::vector<std::string> lines;
  for (const std::string_view line : split(text, '\n')) lines.push_back(printable(line));
  return print(join(lines, "\n"));
}

Expected<ExitStatus> report(const Options& options, std::span<const lint::Subject> subjects,
                            lint::Analysis& analysis) {
  Diagnostics& findings = analysis.findings;
  for (const std::string& summary : analysis.summaries) tell(options, summary);
  for (const auto& [rule, time] : analysis.times)
    rc::tell("rclint", cat(rule, " took ", time / std::chrono::microseconds(1), " us"));
  if (options.errorsOnly) {
    std::erase_if(findings, [](const Diagnostic& d) { return d.severity != Severity::Error; });
  }
  if (!options.writeBaseline.empty()) {
    RC_TRY(lint::writeBaseline(options.writeBaseline, findings));
    tell(options, cat("findings written to the baseline: ", findings.size()));
    return Succeeded;
  }

  std::set<std::string> baselines;
  for (const lint::Subject& subject : subjects) {
    baselines.insert(options.baseline.empty() ? subject.config.baseline : options.baseline);
  }
  baselines.erase("");
  for (const std::string& baseline : baselines) {
    const auto accepted = lint::applyBaseline(baseline, findings);
    if (!accepted) return Failure(accepted.error());
    tell(options, cat("findings left out for being in the baseline: ", *accepted));
  }
  RC_TRY(print(lint::render(findings, options.format, colourFor(STDOUT_FILENO))));
  return findings.size() > countOf(findings, Severity::Note) ? Failed : Succeeded;
}

Expected<ExitStatus> check(const Options& options) {
  const auto api = options.api.get();
  if (!api) return Failure(api.error());
  const lint::Settings settings{*api, options.pedantic,
                                options.jobs > 0 ? size_t{options.jobs} : usableCores(),
                                options.timings, options.unsupported};
  lint::Overlay overlay;
  const auto targets = targetsOf(options, overlay);
  if (!targets) return Failure(targets.error());
  if (options.fix && (options.diff || !overlay.empty())) {
    return fail("--fix changes files, so it goes with neither --diff nor standard input");
  }
  if (options.unsupported && (options.fix || options.diff))
    return fail("--unsupported has no fixes, so it goes with neither --fix nor --diff");
  RC_TRY(checkOutputs({&options.writeBaseline.getValue(), 1}, inputsOf(*targets)));
  const auto subjects = lint::findSubjects(*targets);
  if (!subjects) return Failure(subjects.error());

  if (options.fix || options.diff) {
    const auto fixed = lint::planFixes(*subjects, settings, overlay);
    if (!fixed) return Failure(fixed.error());
    for (const auto& [path, file] : *fixed) {
      RC_TRY(options.diff ? printScriptText(lint::unifiedDiff(path, file))
                          : lint::writeFixed(path, file));
      if (options.fix) tell(options, cat("fixed ", printable(path)));
    }
    if (options.diff) return fixed->empty() ? Succeeded : Failed;
  }
  auto analysis = lint::analyse(*subjects, settings, overlay);
  if (!analysis) return Failure(analysis.error());
  return report(options, *subjects, *analysis);
}

Expected<ExitStatus> run(const Options& options) {
  if (options.explain.getNumOccurrences() > 0) {
    const auto rule = lint::findRule(options.explain);
    if (!rule) return Failure(rule.error());
    RC_TRY(print(lint::explain(**rule)));
  } else if (options.listRules || options.rulesManual) {
    RC_TRY(print(options.listRules ? lint::listRules() : lint::rulesManual()));
  } else {
    return check(options);
  }
  return Succeeded;
}

}  // namespace
}  // namespace rc::tools

int main(int argc, char** argv) {
  rc::preferHugePages();
  rc::tools::Options options;
  if (!rc::parseCommandLine(argc, argv, "rclint",
                            "Checks Android init scripts: files, device trees and images.",
                            options.category)) {
    return rc::Unusable;
  }
  return rc::tools::statusOf("rclint", rc::tools::run(options));
}

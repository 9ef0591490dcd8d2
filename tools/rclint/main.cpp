#include <deque>

#include "common/options.h"
#include "lint/engine.h"
#include "lint/formats.h"

namespace rc::tools {
namespace {

struct Options {
  cl::OptionCategory category{"Options"};
  cl::list<std::string> paths{cl::Positional, cl::OneOrMore, cl::cat(category),
                              cl::desc("PATH...")};
  ApiOption api{category};
  cl::opt<lint::Format> format{
      "format", cl::cat(category), cl::desc("How to print the findings"),
      cl::values(clEnumValN(lint::Format::Text, "text", "for people (default)"),
                 clEnumValN(lint::Format::Json, "json", "one JSON array"))};
  cl::opt<bool> pedantic{"pedantic", cl::cat(category), cl::desc("Show notes too")};
};

Expected<ExitStatus> run(const Options& options) {
  const auto api = options.api.get();
  if (!api) return Failure(api.error());

  std::deque<lint::Project> projects;
  Diagnostics findings;
  for (const std::string& path : options.paths) {
    auto opened = lint::openProjects(path, *api);
    if (!opened) return Failure(opened.error());
    for (lint::Project& project : *opened) {
      for (Diagnostic& finding : lint::lint(projects.emplace_back(std::move(project)))) {
        if (options.pedantic || finding.severity != Severity::Note)
          findings.push_back(std::move(finding));
      }
    }
  }
  sortDiagnostics(findings);
  RC_TRY(print(lint::render(findings, options.format, colourFor(STDOUT_FILENO))));
  return findings.size() > countOf(findings, Severity::Note) ? Failed : Succeeded;
}

}  // namespace
}  // namespace rc::tools

int main(int argc, char** argv) {
  rc::tools::Options options;
  if (!rc::parseCommandLine(argc, argv, "rclint",
                            "Checks Android init scripts: files, or folders of them.",
                            options.category)) {
    return rc::Unusable;
  }
  return rc::tools::statusOf("rclint", rc::tools::run(options));
}

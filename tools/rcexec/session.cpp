#include "rcexec/session.h"

#include <algorithm>

#include "analysis/account.h"
#include "analysis/comparison.h"
#include "analysis/why.h"
#include "linux/status_socket.h"
#include "rcexec/boots.h"
#include "rcexec/stage.h"
#include "report/formats.h"
#include "support/output.h"

namespace rc::tools {
namespace {

using Mode = Request::Mode;
using Verdicts = std::vector<analysis::Verdict>;

std::string titleOf(const Request& request) {
  std::string_view path = request.program.empty() ? request.root : request.program;
  while (path.size() > 1 && path.ends_with('/')) path.remove_suffix(1);
  return std::string(path.substr(path.rfind('/') + 1));
}

Expected<void> writeFiles(const Request& request, const analysis::Run& run,
                          const Verdicts& verdicts) {
  const Request::Files& files = request.files;
  if (!files.junit.empty())
    RC_TRY(writeOutput(files.junit, report::junit(verdicts, request.scenarioPath)));
  if (!files.report.empty()) RC_TRY(writeOutput(files.report, report::page(run, titleOf(request))));
  if (!files.perfetto.empty())
    RC_TRY(writeOutput(files.perfetto, report::perfetto(run.recording())));
  if (!files.graph.empty()) RC_TRY(writeOutput(files.graph, report::graphviz(run)));
  return {};
}

Expected<std::string> answers(const Request& request, const analysis::Run& run) {
  std::string text;
  for (const std::string& question : request.questions) {
    const auto reasons = analysis::why(run, question);
    if (!reasons) return failFrom(reasons.error(), "--why");
    text += request.json ? analysis::answerJson(question, *reasons)
                         : analysis::answerText(*reasons) + '\n';
  }
  return text;
}

/// `headline` is printed in place of the account of the boot.
Expected<ExitStatus> present(const Request& request, const analysis::Run& run,
                             const std::string& headline = {}) {
  const Verdicts verdicts = analysis::judge(run);
  RC_TRY(writeFiles(request, run, verdicts));
  std::string text;
  RC_TRY(assign(text, answers(request, run)));

  const bool isTest = !run.scenario().expectations.empty();
  if (!request.json) {
    const bool wantsAccount = text.empty() && headline.empty() && !isTest && !request.quiet &&
                              request.mode != Mode::Sandbox;
    text = headline + (wantsAccount ? analysis::accountOf(run) + '\n' : text);
    if (!request.questions.empty()) text += analysis::caveatsOf(run);
    if (!isTest && headline.empty()) text += analysis::endingOf(run);
    text += analysis::verdictsText(verdicts);
  }
  RC_TRY(print(text));
  return std::ranges::all_of(verdicts, &analysis::Verdict::held) &&
                 (isTest || run.recording().succeeded())
             ? Succeeded
             : Failed;
}

Expected<ExitStatus> compare(const Request& request) {
  const bool isPath = image::Root::open(request.baseline) || contains(request.baseline, "../");
  const size_t dots = isPath ? std::string::npos : request.baseline.find("..");
  Stage stage;
  const auto simulateVersion = [&](const Request& base, const std::string& version) {
    const auto staged = stage.prepare(base, version);
    return staged ? simulate(*staged) : Failure(staged.error());
  };
  Request unrecorded = request;
  unrecorded.init.trace.clear();
  const auto before = simulateVersion(unrecorded, request.baseline.substr(0, dots));
  if (!before) return Failure(before.error());
  const auto after =
      simulateVersion(request, dots == std::string::npos ? "" : request.baseline.substr(dots + 2));
  if (!after) return Failure(after.error());

  const std::string changes = analysis::compare(**before, **after);
  auto status =
      present(request, **after, changes.empty() ? "The two boots are the same.\n" : changes);
  return status && !changes.empty() ? Failed : status;
}

Expected<ExitStatus> showStatus(bool asJson) {
  const auto report = os::askForStatus();
  if (!report) return Failure(report.error());
  RC_TRY(print(asJson ? report->json : report->text));
  return Succeeded;
}

}  // namespace

Expected<ExitStatus> serve(const Request& request) {
  if (request.mode == Mode::Status) return showStatus(request.json);
  if (!request.baseline.empty()) return compare(request);
  if (request.mode == Mode::Sandbox && !request.needsAnalysis()) {
    const auto succeeded = bootSandbox(request);
    if (!succeeded) return Failure(succeeded.error());
    return *succeeded ? Succeeded : Failed;
  }
  Stage stage;
  const auto staged = request.mode == Mode::Sandbox ? request : stage.prepare(request);
  if (!staged) return Failure(staged.error());
  const auto run = request.mode == Mode::Simulate  ? simulate(*staged)
                   : request.mode == Mode::Sandbox ? recordSandbox(*staged)
                                                   : replay(*staged);
  if (!run) return Failure(run.error());
  return present(request, **run);
}

}  // namespace rc::tools

#include "lint/engine.h"

#include <algorithm>
#include <ctime>
#include <iterator>
#include <map>
#include <utility>

#include "lint/forks.h"
#include "lint/operand_check.h"
#include "lint/reporter.h"
#include "lint/suppressions.h"
#include "support/parallel.h"

namespace rc::lint {
namespace {

/// Fewer are checked before a thread has started.
constexpr size_t kSectionsPerThread = 500;

std::chrono::nanoseconds threadTime() {
  timespec time{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

template <typename T>
void moveTo(std::vector<T>& all, std::vector<T>& more) {
  std::ranges::move(std::exchange(more, {}), std::back_inserter(all));
}

class Run {
 public:
  Run(const Subject& subject, const Settings& settings, const Overlay& overlay, Analysis& analysis)
      : subject_(subject), settings_(settings), overlay_(overlay), analysis_(analysis) {}

  Expected<void> run() {
    const std::optional<int> asked = settings_.api ? settings_.api : subject_.config.api;
    const image::Levels& shown = subject_.levels;
    auto findings = findAt(asked.value_or(shown.least));
    if (!findings) return Failure(findings.error());
    const Project& project = *analysis_.projects.back();

    if (asked ? *asked > shown.least : shown.most > shown.least) {
      const auto others = findAt(asked ? shown.least : shown.most);
      if (!others) return Failure(others.error());
      asked ? markNew(*findings, *others, shown.least) : keepCommon(*findings, *others);
    }
    applySuppressions(project, *findings, [&](const Rule& rule) { return isWanted(rule); });
    if (settings_.unsupported)
      std::erase_if(*findings, [](const Diagnostic& d) { return d.rule == kUnusedSuppression; });
    for (Diagnostic& finding : *findings) keep(std::move(finding));
    if (subject_.kind != Subject::Kind::File)
      analysis_.summaries.push_back(summary(project, asked));
    for (const std::string& message : project.device().unreadProperties)
      analysis_.summaries.push_back(cat(printable(subject_.name), ": ", message));
    return {};
  }

 private:
  using Key = std::tuple<std::string_view, uint32_t, std::string_view>;

  static Key keyOf(const Diagnostic& finding) {
    return {finding.file->path(), finding.range.begin, finding.rule};
  }

  static std::map<Key, Severity> severitiesOf(const Diagnostics& findings) {
    std::map<Key, Severity> severities;
    for (const Diagnostic& finding : findings) severities.emplace(keyOf(finding), finding.severity);
    return severities;
  }

  static void keepCommon(Diagnostics& findings, const Diagnostics& others) {
    const auto theirs = severitiesOf(others);
    std::erase_if(findings, [&](const Diagnostic& own) { return !theirs.contains(keyOf(own)); });
    for (Diagnostic& own : findings) own.severity = std::min(own.severity, theirs.at(keyOf(own)));
  }

  static void markNew(Diagnostics& findings, const Diagnostics& old, int oldApi) {
    const auto theirs = severitiesOf(old);
    for (Diagnostic& own : findings) {
      const auto earlier = theirs.find(keyOf(own));
      if (earlier == theirs.end() || earlier->second < own.severity) {
        own.message += cat(" (new since API ", oldApi, ')');
      }
    }
  }

  std::optional<Severity> configured(std::string_view rule, Severity otherwise) const {
    const auto found = subject_.config.rules.find(rule);
    return found == subject_.config.rules.end() ? otherwise : found->second;
  }

  bool isShown(std::optional<Severity> severity) const {
    return severity && (settings_.pedantic || *severity != Severity::Note);
  }

  bool isWanted(const Rule& rule) const {
    return rule.aboutRcexec == settings_.unsupported &&
           isShown(configured(rule.name, rule.severity));
  }

  Expected<Diagnostics> findAt(int api) {
    auto opened = Project::open(subject_, api, overlay_, settings_.threads);
    if (!opened) return Failure(opened.error());
    const Project& project = *analysis_.projects.emplace_back(std::move(*opened));

    Diagnostics findings;
    if (!settings_.unsupported) {
      findings = project.loadDiagnostics();
      checkOperands(project, findings);
      allowForForks(project, findings);
    }
    runRules(project, findings);
    return findings;
  }

  void runRules(const Project& project, Diagnostics& findings) {
    struct Task {
      const Rule* rule;
      Diagnostics findings;
      std::chrono::nanoseconds time{};
    };
    std::vector<Task> tasks;
    for (const Rule& rule : allRules()) {
      if (rule.check && isWanted(rule)) tasks.push_back({&rule});
    }
    const size_t sections = project.index().actions().size() + project.index().services().size();
    const size_t threads = std::min(settings_.threads, 1 + sections / kSectionsPerThread);
    const auto now = [&] { return settings_.timed ? threadTime() : std::chrono::nanoseconds(); };
    forEachIndex(tasks.size(), threads, [&](size_t index) {
      Task& task = tasks[index];
      Reporter reporter(*task.rule, task.findings);
      const auto start = now();
      task.rule->check(project, reporter);
      task.time = now() - start;
    });
    for (Task& task : tasks) {
      moveTo(findings, task.findings);
      if (settings_.timed) analysis_.times[task.rule->name] += task.time;
    }
  }

  void keep(Diagnostic finding) {
    const auto severity = configured(finding.rule, finding.severity);
    if (!isShown(severity) || subject_.config.excludes(finding.file->path())) return;
    finding.severity = *severity;
    analysis_.findings.push_back(std::move(finding));
  }

  std::string summary(const Project& project, std::optional<int> asked) const {
    const image::Levels& shown = subject_.levels;
    const size_t scripts = project.scripts().size() + project.ueventdScripts().size();
    const std::string level =
        asked ? cat(*asked, settings_.api ? " (--api)" : " (configured)")
        : shown.least == shown.most
            ? cat(shown.least, " (", shown.why, ')')
            : cat(shown.least, " to ", shown.most, " (", shown.why, "; --api narrows it)");
    return cat(printable(subject_.name), ": ", subject_.recovery ? "recovery " : "",
               project.isTree()    ? "source tree"
               : project.isWhole() ? "image"
                                   : "partial image",
               ", ", scripts, scripts == 1 ? " script" : " scripts", ", API ", level);
  }

  const Subject& subject_;
  const Settings& settings_;
  const Overlay& overlay_;
  Analysis& analysis_;
};

}  // namespace

Expected<Analysis> analyse(std::span<const Subject> subjects, const Settings& settings,
                           const Overlay& overlay) {
  // Each of many subjects gets a thread. A few folders get all of them, each in its turn.
  const bool areFew = subjects.size() < settings.threads * 2 &&
                      std::ranges::count(subjects, Subject::Kind::File, &Subject::kind) == 0;
  Settings own = settings;
  if (!areFew) own.threads = std::max<size_t>(settings.threads / subjects.size(), 1);

  std::vector<Analysis> parts(subjects.size());
  std::vector<Expected<void>> results(subjects.size());
  forEachIndex(subjects.size(), areFew ? 1 : settings.threads, [&](size_t index) {
    results[index] = Run(subjects[index], own, overlay, parts[index]).run();
  });
  for (Expected<void>& result : results) RC_TRY(result);

  Analysis analysis;
  for (Analysis& part : parts) {
    moveTo(analysis.projects, part.projects);
    moveTo(analysis.findings, part.findings);
    moveTo(analysis.summaries, part.summaries);
    for (const auto& [rule, time] : part.times) analysis.times[rule] += time;
  }
  sortDiagnostics(analysis.findings);
  return analysis;
}

}  // namespace rc::lint

#include "bytecode/linker.h"

#include <algorithm>

namespace rc::bytecode {
namespace {

using language::fault;
using language::Op;
using language::Verdict;
namespace rule = language::rule;

constexpr size_t kDeepestImport = 64;
/// Counts scripts, their sections and the options of those, each time that they are read.
constexpr size_t kMostWork = 1'000'000;
/// So many words of an option, or bytes of a path, take about as long as another line does.
constexpr size_t kWordsAsWork = 16;
constexpr size_t kPathBytesAsWork = 128;

}  // namespace

std::string triggersText(const Program& program, const format::Action& action) {
  std::vector<std::string> triggers;
  for (const format::Condition& condition : slice(program.tables().conditions, action.conditions)) {
    triggers.push_back(
        cat("property:", program.text(condition.name), '=', program.text(condition.value)));
  }
  std::ranges::sort(triggers);
  if (!program.text(action.event).empty())
    triggers.emplace(triggers.begin(), program.text(action.event));
  return join(triggers, " && ");
}

/// A script that is read again has the same problems again.
void Linker::report(LinkProblem problem) {
  const bool isNew = problem.at.path.empty() ||
                     reported_.emplace(problem.at.path, problem.at.line, problem.fault.rule).second;
  if (isNew) problems_.push_back(std::move(problem));
}

void Linker::loadBootScripts() {
  if (const auto entries = library_.entries(); !entries.empty()) {
    for (const std::string_view entry : entries) load(entry);
    return;
  }
  const std::string_view chosen = properties_.get("ro.boot.init_rc");
  if (!chosen.empty() && dialect_.honoursBootScriptProperty()) {
    load(chosen);
    return;
  }

  load(image::firstScript(dialect_));
  if (!dialect_.expandsImports()) load(cat("/init.", properties_.get("ro.hardware"), ".rc"));
  for (const std::string_view directory : image::scriptDirectories(dialect_)) {
    if (dialect_.api < 26 || !load(directory)) lateDirectories_.push_back(directory);
  }
}

void Linker::loadLateDirectories() {
  for (const std::string_view directory : std::exchange(lateDirectories_, {})) load(directory);
}

void Linker::loadApexScript(const std::string& path, bool isVendors, Origin importer) {
  if (apexScripts_.try_emplace(path, isVendors).second) load(path, importer);
}

bool Linker::load(std::string_view path, Origin importer) {
  work_ += 1 + path.size() / kPathBytesAsWork;
  if (work_ > kMostWork) {
    if (!std::exchange(exhausted_, true)) {
      report({LinkProblem::Kind::Refused,
              importer,
              {rule::kImportLimit, 1,
               cat("more than ", kMostWork,
                   " scripts and sections would be read, so no further one is")}});
    }
    return false;
  }
  const auto found = library_.find(path);
  if (!found) {
    const bool absent = found.error().code == ENOENT || found.error().code == ENOTDIR;
    report({absent ? LinkProblem::Kind::Absent : LinkProblem::Kind::Refused,
            importer,
            {absent ? rule::kMissingImport : rule::kUnreadableScript, 1,
             cat("cannot import: ", found.error().message)}});
    return false;
  }
  if (const auto* unit = std::get_if<Unit>(&*found)) {
    if (mayEnter(*unit, importer)) link(*unit);
  } else {
    for (const std::string& file : std::get<std::vector<std::string>>(*found)) load(file, importer);
  }
  return true;
}

/// Android's init follows a cycle until its stack overflows.
bool Linker::mayEnter(Unit unit, Origin importer) {
  const auto start = std::ranges::find(importChain_, unit.path(), &Origin::path);
  if (start == importChain_.end()) {
    if (importChain_.size() < kDeepestImport) return true;
    report(
        {LinkProblem::Kind::Refused,
         importer,
         {rule::kImportLimit, 1, cat("imports are nested more than ", kDeepestImport, " deep")}});
    return false;
  }
  LinkProblem cycle{
      LinkProblem::Kind::Refused,
      importer,
      {rule::kImportCycle, 1, "this import closes a cycle, which crashes Android's init: "}};
  for (auto step = start; step != importChain_.end(); ++step) {
    cycle.fault.message += cat(printable(step->path), " -> ");
    if (*step != importer) cycle.related.push_back({*step, "the cycle passes through this import"});
  }
  cycle.fault.message += printable(unit.path());
  report(std::move(cycle));
  return false;
}

void Linker::link(Unit unit) {
  units_.push_back(unit);
  work_ += unit.record->actions.count + unit.record->services.count + unit.record->imports.count;
  const TableViews& tables = unit.program->tables();
  auto actions = slice(tables.actions, unit.record->actions);
  auto services = slice(tables.services, unit.record->services);
  const auto addSectionsBefore = [&](uint64_t line) {
    for (; !actions.empty() && actions.front().line < line; actions = actions.subspan(1)) {
      addAction(unit, actions.front());
    }
    for (; !services.empty() && services.front().line < line; services = services.subspan(1)) {
      addService(unit, services.front());
    }
  };
  for (const format::Import& import : slice(tables.imports, unit.record->imports)) {
    addSectionsBefore(dialect_.defersImports() ? UINT64_MAX : import.line);
    follow(unit, import);
  }
  addSectionsBefore(UINT64_MAX);
}

void Linker::follow(Unit unit, const format::Import& import) {
  const Origin importer{unit.path(), import.line};
  if (apexScripts_.contains(unit.path())) {
    return report({LinkProblem::Kind::Refused,
                   importer,
                   {rule::kWrongSection, 0, "the script of an APEX cannot import"}});
  }
  if (reported_.contains({importer.path, importer.line, rule::kImportCycle})) return;
  auto path = unit.program->expand(import.path, properties_);
  if (!path) {
    path.error().word = 1;
    report({LinkProblem::Kind::Absent, importer, std::move(path.error())});
    return;
  }
  importChain_.push_back(importer);
  load(*path, importer);
  importChain_.pop_back();
}

void Linker::addAction(Unit unit, const format::Action& record) {
  work_ += record.conditions.count;
  if (apexScripts_.contains(unit.path()) && !isVendorScript(unit.path())) {
    return report({LinkProblem::Kind::Refused,
                   {unit.path(), record.line},
                   {rule::kWrongSection, 0,
                    "init drops this action: of the APEXes, only a vendor's can have any, and "
                    "only from API 34"}});
  }
  size_t rank = actions_.size();
  if (dialect_.mergesEqualTriggers()) {
    rank = rankOfTriggers_.try_emplace(triggersText(*unit.program, record), rank).first->second;
  }
  actions_.push_back({unit, &record, rank});
}

void Linker::addService(Unit unit, const format::Service& record) {
  work_ += record.options.count;
  LinkedService service{unit, &record};
  for (const format::Instruction& option : unit.instructions(record.options))
    applyOption(service, option);

  if (auto verdict = checkAlone(service); !verdict) {
    report({LinkProblem::Kind::Refused, service.origin(), std::move(verdict.error())});
    return;
  }
  LinkedService*& current = servicesByName_[service.name()];
  if (current) {
    if (auto verdict = checkAgainst(service, *current); !verdict) {
      LinkProblem problem{LinkProblem::Kind::Refused, service.origin(), std::move(verdict.error())};
      if (current->origin() != service.origin()) {
        problem.related.push_back({current->origin(), "this is the definition that init keeps"});
      }
      report(std::move(problem));
      return;
    }
    current->overridden = true;
  }
  current = &services_.emplace_back(std::move(service));
  for (const std::string& name : current->config.interfaces) {
    if (!findInterface(name)) interfaces_[name] = current;
  }
}

const LinkedService* Linker::findInterface(std::string_view name) const {
  const auto found = interfaces_.find(name);
  return found == interfaces_.end() || found->second->overridden ? nullptr : found->second;
}

void Linker::applyOption(LinkedService& service, const format::Instruction& option) {
  const Program& program = *service.unit.program;
  const Op op = opOf(option);
  work_ += option.words.count / kWordsAsWork;
  const auto refuse = [&](language::Fault why, std::vector<LinkProblem::Related> related = {}) {
    why.message += ", so init drops this line";
    report({LinkProblem::Kind::Refused, service.unit.originOf(option), std::move(why),
            std::move(related)});
  };

  // Nearly all words are constant, and are used where they lie.
  std::vector<std::string> expanded;
  std::vector<std::string_view>& words = optionWords_;
  const auto written = slice(program.tables().words, option.words);
  if (std::ranges::any_of(written, &format::Word::isTemplate)) {
    auto result = program.expand(option.words, properties_);
    if (!result) return refuse(result.error());
    expanded = std::move(*result);
    words.assign(expanded.begin(), expanded.end());
  } else {
    words.clear();
    for (const format::Word word : written) words.push_back(program.source(word));
  }
  language::Arguments arguments(words, slice(program.tables().operands, option.operands));

  std::vector<language::Operand> decoded;
  if (isDeferred(option)) {
    const Verdict verdict = language::decodeExpandedOption(op, words, environment_, decoded);
    if (!verdict) refuse(verdict.error());
    if (!verdict && !language::appliesInPart(op)) return;
    arguments = {words, decoded};
  }
  if (op == Op::Interface && !service.config.overrides) {
    if (const LinkedService* owner = findInterface(cat(arguments[1], '/', arguments[2]))) {
      if (owner->origin() == service.origin()) return;  // Reported once, for the whole service.
      return refuse({rule::kDuplicateService, 1,
                     cat("service ", quote(owner->name()), " already has this interface")},
                    {{owner->origin(), "that service is defined here"}});
    }
  }
  if (const Verdict verdict = service.config.apply(op, arguments, dialect_); !verdict)
    refuse(verdict.error());
}

Verdict Linker::checkAlone(const LinkedService& service) const {
  const language::ServiceConfig& config = service.config;
  const int64_t lastLenientLevel = dialect_.api == 34 ? 34 : 202404;
  if (!config.process.user && dialect_.api >= 34 &&
      properties_.getInt("ro.vendor.api_level").value_or(0) > lastLenientLevel) {
    return fault(rule::kMissingUser, 1,
                 "with this ro.vendor.api_level init drops a service that has no 'user' line: "
                 "add 'user root' if that is meant");
  }
  if (config.critical && config.oneshot && dialect_.refusesCriticalOneshot()) {
    return fault(rule::kConflictingOption, 1,
                 "a service cannot be both critical and oneshot, so init drops it");
  }
  return {};
}

Verdict Linker::checkAgainst(const LinkedService& service, const LinkedService& earlier) const {
  const std::string name = quote(service.name());
  if (!service.config.overrides) {
    if (earlier.origin() == service.origin()) {
      return fault(rule::kDuplicateService, 1, "this file is loaded twice, so service ", name,
                   " is defined twice and the file's actions run twice");
    }
    return fault(rule::kDuplicateService, 1, "service ", name,
                 " is already defined, so init ignores this definition",
                 language::keywordOf(Op::Override).existsAt(dialect_.api)
                     ? ": remove one, or add 'override'"
                     : "");
  }
  if (dialect_.confinesOverrides() &&
      isVendorScript(service.unit.path()) != isVendorScript(earlier.unit.path())) {
    return fault(rule::kDuplicateService, 1,
                 "'override' cannot cross between system and vendor scripts, so init "
                 "ignores this definition of ",
                 name);
  }
  return {};
}

}  // namespace rc::bytecode

#include "vm/interpreter.h"

#include <algorithm>

#include "vm/apex.h"

namespace rc::vm {
namespace {

using language::Arguments;
using language::Op;
using Kind = language::Operand::Kind;
namespace flag = language::flag;

constexpr Duration kFilePollInterval = std::chrono::milliseconds(10);

std::vector<std::string_view> viewsOf(const std::vector<std::string>& words) {
  return {words.begin(), words.end()};
}

/// The words of mount_all before its flags: the fstab, and scripts to import.
language::Words pathsOf(const Arguments& arguments) {
  return arguments.from(1).first(
      std::min(arguments.get<size_t>(Kind::Number), arguments.from(1).size()));
}

}  // namespace

Interpreter::Interpreter(const Boot& boot, ActionQueue& queue, Supervisor& supervisor,
                         Properties& properties, Platform& platform, Journal& journal)
    : root_(boot.image.root),
      environment_(boot.image.environment),
      dialect_(environment_.dialect),
      queue_(queue),
      supervisor_(supervisor),
      properties_(properties),
      platform_(platform),
      journal_(journal),
      library_(boot.image, boot.program.get(),
               [&journal](const Diagnostic& found) { logDiagnostic(journal, found); }),
      linker_(library_, environment_, properties.store()) {}

void Interpreter::loadBootScripts() {
  linker_.loadBootScripts();
  adoptLoaded();
  if (linker_.units().empty()) {
    journal_.log(LogLevel::Error, "there is no script to run: at API ", dialect_.api,
                 " init starts with ", image::firstScript(dialect_));
  }
}

void Interpreter::adoptLoaded() {
  for (const bytecode::LinkProblem& problem : linker_.takeProblems()) {
    const bool absent = problem.fault.rule == language::rule::kMissingImport;
    if (problem.at.path.empty()) {
      journal_.log(absent ? LogLevel::Debug : LogLevel::Error, describe(problem.fault));
    } else {
      journal_.log(absent ? LogLevel::Info : LogLevel::Error, printable(problem.at.text()), ": ",
                   describe(problem.fault));
    }
  }
  while (adoptedActions_ < linker_.actions().size())
    adoptAction(linker_.actions()[adoptedActions_++]);
  while (adoptedUnits_ < linker_.units().size())
    journal_.record(event::Load{linker_.units()[adoptedUnits_++].path()});
  while (adoptedServices_ < linker_.services().size()) {
    const bytecode::LinkedService& service = linker_.services()[adoptedServices_++];
    journal_.record(event::Define{service.name(), service.origin()});
    supervisor_.define(service);
  }
}

void Interpreter::adoptAction(const bytecode::LinkedAction& action) {
  if (linker_.isVendorScript(action.unit.path())) {
    for (const bytecode::format::Condition& condition : action.conditions()) {
      const auto allowed = platform_.checkVendorTrigger(action.unit.program->text(condition.name));
      if (allowed) continue;
      return journal_.log(LogLevel::Error, printable(action.origin().text()), ": ",
                          allowed.error().message, ", so init drops this action");
    }
  }
  queue_.add(action);
}

Expected<Service*> Interpreter::findService(std::string_view name) const {
  if (Service* service = supervisor_.find(name)) return service;
  return fail("no service is named ", quote(name));
}

Expected<Service*> Interpreter::findInterface(std::string_view name) const {
  if (const bytecode::LinkedService* owner = linker_.findInterface(name))
    return findService(owner->name());
  return fail("no service has the interface ", quote(name));
}

Expected<Interpreter::Call, language::Fault> Interpreter::prepare(
    const ActionQueue::Command& command) const {
  const bytecode::Program& program = *command.unit.program;
  const bytecode::format::Instruction& instruction = *command.instruction;
  auto words = program.expand(instruction.words, properties_.store());
  if (!words) return tl::make_unexpected(std::move(words.error()));
  Call call{bytecode::opOf(instruction), command.unit.originOf(instruction), command.cause,
            command.onrestart, std::move(*words)};

  if (!bytecode::isDeferred(instruction)) {
    const auto operands = bytecode::slice(program.tables().operands, instruction.operands);
    call.operands.assign(operands.begin(), operands.end());
    return call;
  }
  // vendor_init expands the words of a command that it hands back to init, and so does init.
  if (linker_.isVendorScript(call.at.path) &&
      language::keywordOf(call.op).context == language::Keyword::Context::Init) {
    for (std::string& word : call.words) {
      auto again = language::expand(word, dialect_, properties_.store());
      if (!again) return tl::make_unexpected(std::move(again.error()));
      word = std::move(*again);
    }
  }
  call.verdict = language::decode(call.op, viewsOf(call.words), environment_, call.operands);
  return call;
}

void Interpreter::run(const ActionQueue::Command& command) {
  const Journal::Cause cause(journal_, command.cause);
  auto call = prepare(command);
  if (!call) {
    journal_.record(
        event::Skipped{command.unit.originOf(*command.instruction), describe(call.error())});
    return;
  }
  const auto patience = Arguments({}, call->operands).find(Kind::Milliseconds);
  if (!call->verdict) return finish(std::move(*call), {});
  if (!patience) return start(std::move(*call));

  const auto words = viewsOf(call->words);
  std::string_view path = Arguments(words, {})[call->op == Op::Mount ? 2 : 1];
  if (call->op == Op::Mount) consumePrefix(path, "loop@");
  const std::chrono::milliseconds timeout(
      std::clamp<int64_t>(*patience, 0, int64_t{INT32_MAX} * 1000));
  fileWait_ = FileWait{std::string(path), call->at, platform_.now() + timeout};
  suspended_ = std::move(*call);
  resume();
}

void Interpreter::start(Call call) {
  const bool asVendor = linker_.isVendorScript(call.at.path) &&
                        language::keywordOf(call.op).context == language::Keyword::Context::Vendor;
  const auto errand = platform_.delegate(
      {call.op, {viewsOf(call.words), call.operands}, asVendor, supervisor_.exports()});
  if (!errand) return finish(std::move(call), Failure(errand.error()));
  if (!*errand) return finish(std::move(call), {});
  errands_.emplace(**errand, std::move(call));
}

template <typename Perform>
void Interpreter::record(Call call, Perform perform) {
  const Journal::Cause cause(journal_, call.cause);
  journal_.recordAround([&] {
    Expected<void> done = perform(call);
    return event::Command{std::move(call.words), call.at,
                          done ? std::nullopt : std::optional(std::move(done.error())),
                          call.onrestart};
  });
}

void Interpreter::collectErrands() {
  for (auto each = errands_.begin(); each != errands_.end();) {
    const auto current = each++;
    const auto report = platform_.collect(current->first);
    if (!report) continue;
    record(std::move(errands_.extract(current).mapped()), [&](const Call& call) {
      return conclude(call.op, {viewsOf(call.words), call.operands}, call.at, *report);
    });
  }
}

/// Init's own part of a command that another process has carried out.
Expected<void> Interpreter::conclude(Op op, const Arguments& arguments, bytecode::Origin at,
                                     const ErrandReport& report) {
  announce({report.settings});
  if (op == Op::PerformApexConfig || op == Op::ParseApexConfigs) loadApexes(arguments, at);
  if (op != Op::MountAll) return report.result;
  if (!report.result) return afterMounting(arguments, at, Failure(report.result.error()));
  return afterMounting(arguments, at, report.encryption);
}

void Interpreter::awaitFile(std::string path, Duration timeout) {
  fileWait_ = FileWait{std::move(path), {}, platform_.now() + timeout};
}

std::optional<Instant> Interpreter::resume() {
  collectErrands();
  if (std::ranges::any_of(errands_, [](const auto& errand) { return errand.second.onrestart; }))
    return kNever;
  if (!fileWait_) return std::nullopt;
  const Journal::Cause cause(journal_, suspended_ ? suspended_->cause : EventId::None);
  const bool appeared = platform_.hasAppeared(fileWait_->path, fileWait_->at);
  const Instant now = platform_.now();
  if (!appeared && now < fileWait_->deadline)
    return std::min(now + kFilePollInterval, fileWait_->deadline);

  const bool goesOn = appeared || (suspended_ && suspended_->op == Op::Mount);
  endFileWait(goesOn ? Expected<void>() : fail(quote(fileWait_->path), " did not appear in time"));
  return std::nullopt;
}

void Interpreter::interrupt() {
  propertyWait_.reset();
  for (auto& errand : std::exchange(errands_, {}))
    finish(std::move(errand.second), fail("init no longer waits for it"));
  if (fileWait_) endFileWait(fail("the wait for ", quote(fileWait_->path), " was interrupted"));
}

void Interpreter::endFileWait(const Expected<void>& result) {
  fileWait_.reset();
  if (suspended_) {
    finish(*std::exchange(suspended_, std::nullopt), result);
  } else if (!result) {
    journal_.log(LogLevel::Error, result.error().message);
  }
}

void Interpreter::finish(Call call, const Expected<void>& awaited) {
  record(std::move(call), [&](const Call& each) -> Expected<void> {
    if (!awaited) return awaited;
    if (each.verdict || language::runsDespite(each.op, each.verdict.error(), dialect_))
      RC_TRY(execute(each.op, {viewsOf(each.words), each.operands}, each.at));
    return each.verdict ? Expected<void>() : fail(describe(each.verdict.error()));
  });
}

Expected<void> Interpreter::awaitProperty(PropertyWait wait) {
  if (propertyWait_)
    return fail("init is already waiting for ", quote(propertyWait_->setting.name));
  if (properties_.store().get(wait.setting.name) != wait.setting.value)
    propertyWait_ = std::move(wait);
  return {};
}

void Interpreter::propertyChanged(const property::Setting& change) {
  if (propertyWait_ && propertyWait_->setting == change) propertyWait_.reset();
}

Expected<void> Interpreter::execute(Op op, const Arguments& arguments, bytecode::Origin at) {
  switch (op) {
    case Op::Start:
    case Op::Stop:
    case Op::Restart:
    case Op::Enable:
    case Op::ExecStart:
    case Op::InterfaceStart:
    case Op::InterfaceStop:
    case Op::InterfaceRestart: return serviceCommand(op, arguments);

    case Op::ClassStart:
    case Op::ClassStop:
    case Op::ClassReset:
    case Op::ClassRestart:
    case Op::ClassStartPostData:
    case Op::ClassResetPostData: classCommand(op, arguments); return {};

    case Op::Exec: return exec(arguments, true);
    case Op::ExecBackground: return exec(arguments, false);
    case Op::Export: return exportVariable(arguments[1], arguments[2]);
    case Op::LoadExports: return loadExports(arguments.text(1));
    case Op::MarkPostData: supervisor_.markPostData(); return {};

    case Op::Trigger: queue_.queueEvent(arguments.text(1)); return {};
    case Op::Wait: return {};
    case Op::WaitForProp: return awaitProperty({{arguments.text(1), arguments.text(2)}, at});

    case Op::Setprop: return setprop(arguments.text(1), arguments.text(2));
    case Op::Powerctl: return setprop("sys.powerctl", arguments.text(1));
    case Op::LoadSystemProps: properties_.loadSystem(); return {};
    case Op::LoadAllProps: properties_.loadSystem(); [[fallthrough]];
    case Op::LoadPersistProps: properties_.loadPersistent(); return {};

    case Op::Import: {
      const bool found = linker_.load(arguments[1], at);
      adoptLoaded();
      return found ? Expected<void>() : fail("cannot read ", quote(arguments[1]));
    }
    case Op::Mount:
      RC_TRY(platform_.perform(op, arguments));
      announce(newsAfterMount(arguments, dialect_));
      return {};
    case Op::MountAll:
      return afterMounting(arguments, at,
                           platform_.mountAll(pathsOf(arguments).empty() ? "" : arguments[1],
                                              arguments, properties_.store()));
    case Op::ParseApexConfigs:
    case Op::PerformApexConfig: {
      auto done = platform_.perform(op, arguments);
      loadApexes(arguments, at);
      return done;
    }
    default: return platform_.perform(op, arguments);
  }
}

Expected<void> Interpreter::serviceCommand(Op op, const Arguments& arguments) {
  const bool byInterface =
      op == Op::InterfaceStart || op == Op::InterfaceStop || op == Op::InterfaceRestart;
  const std::string_view name = arguments[arguments.get<size_t>(Kind::Subject, 1)];
  const auto found = byInterface ? findInterface(name) : findService(name);
  if (!found) return Failure(found.error());
  Service& service = **found;
  switch (op) {
    case Op::Stop:
    case Op::InterfaceStop: supervisor_.stop(service); return {};
    case Op::Restart:
    case Op::InterfaceRestart:
      if (arguments.has(flag::kOnly) && !service.isRunning()) return {};
      return supervisor_.restart(service);
    case Op::Enable: return supervisor_.enable(service);
    case Op::ExecStart: return supervisor_.startAndHold(service);
    default: return supervisor_.start(service);
  }
}

/// A member that cannot start is logged, and fails neither the command nor the other members.
void Interpreter::classCommand(Op op, const Arguments& arguments) {
  const bool starts = op == Op::ClassStart || op == Op::ClassRestart;
  if (starts && dialect_.api >= 29 &&
      properties_.store().isTrue(cat("persist.init.dont_start_class.", arguments[1]))) {
    return;
  }
  for (Service* service : supervisor_.inClass(arguments[arguments.get<size_t>(Kind::Subject, 1)])) {
    Expected<void> done;
    switch (op) {
      case Op::ClassStart: done = supervisor_.startUnlessDisabled(*service); break;
      case Op::ClassStop: supervisor_.stop(*service); break;
      case Op::ClassReset: supervisor_.reset(*service); break;
      case Op::ClassStartPostData: done = supervisor_.startIfPostData(*service); break;
      case Op::ClassResetPostData: supervisor_.resetIfPostData(*service); break;
      default:
        if (!arguments.has(flag::kOnly) || !service->disabled) done = supervisor_.restart(*service);
    }
    if (!done) journal_.log(LogLevel::Error, done.error().message);
  }
}

Expected<void> Interpreter::exec(const Arguments& arguments, bool holdsQueue) {
  if (dialect_.api < 23) return fail("'exec' is not implemented before API 23");
  const language::Words command = arguments.from(arguments.get<size_t>(Kind::Subject, 1));
  if (command.empty()) return fail("there is no program to run");
  language::ProcessConfig process{.label = std::string(arguments.word(Kind::Label))};
  language::applyIds(arguments, process);
  return supervisor_.exec({command.begin(), command.end()}, std::move(process), holdsQueue);
}

Expected<void> Interpreter::exportVariable(std::string_view name, std::string_view value) {
  if (name.empty() || contains(name, "="))
    return fail(quote(name), " cannot be the name of a variable");
  supervisor_.exportVariable({std::string(name), std::string(value)});
  return {};
}

Expected<void> Interpreter::loadExports(const std::string& path) {
  const auto text = platform_.readTrustedFile(path);
  if (!text) return Failure(text.error());
  size_t number = 0;
  for (const std::string_view line : split(*text, '\n')) {
    ++number;
    if (line.empty()) continue;
    const auto words = split(line, ' ');
    if (words.size() != 3 || words[0] != "export") {
      return fail(printable(path), ':', number, ": expected 'export NAME VALUE', not ",
                  quote(line));
    }
    RC_TRY(exportVariable(words[1], words[2]));
  }
  return {};
}

Expected<void> Interpreter::setprop(std::string name, std::string value) {
  const auto done = properties_.set({std::move(name), std::move(value)});
  return done ? Expected<void>() : fail(done.error().reason);
}

void Interpreter::loadApexes(const Arguments& arguments, bytecode::Origin at) {
  for (const ApexScript& script : apexScripts(root_, dialect_, properties_.store()))
    linker_.loadApexScript(script.path, script.isVendors, at);
  adoptLoaded();
  if (!arguments.has(flag::kBootstrap)) supervisor_.releaseUpdatable();
}

Expected<void> Interpreter::afterMounting(const Arguments& arguments, bytecode::Origin at,
                                          const Expected<DataEncryption>& encryption) {
  const language::Words paths = pathsOf(arguments);
  if (dialect_.mountAllImports() && !arguments.has(flag::kLate)) {
    if (paths.size() <= 1) linker_.loadLateDirectories();
    for (size_t i = 1; i < paths.size(); ++i) linker_.load(paths[i], at);
    adoptLoaded();
  }
  if (!encryption) return Failure(encryption.error());
  if (!arguments.has(flag::kEarly)) announce(newsAfterMountAll(*encryption, dialect_));
  return {};
}

void Interpreter::announce(const DataNews& news) {
  for (const property::Setting& setting : news.settings) {
    if (properties_.store().admits(setting.name, setting.value))
      properties_.announce(setting.name, setting.value);
  }
  if (!news.event.empty()) queue_.queueEvent(std::string(news.event));
}

}  // namespace rc::vm

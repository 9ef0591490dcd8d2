#include "vm/event_text.h"

#include <llvm/Support/Format.h>

#include "bytecode/disassembler.h"
#include "bytecode/linker.h"
#include "support/json.h"

namespace rc::vm {
namespace {

template <typename... Handlers>
struct Overloaded : Handlers... {
  using Handlers::operator()...;
};
template <typename... Handlers>
Overloaded(Handlers...) -> Overloaded<Handlers...>;

std::string triggersOf(const event::Action& started) {
  return bytecode::triggersText(*started.action->unit.program, *started.action->record);
}

std::string_view nameOf(event::Wait::For what) {
  switch (what) {
    case event::Wait::For::Property: return "property";
    case event::Wait::For::File: return "file";
    case event::Wait::For::Service: break;
  }
  return "service";
}

std::string_view nameOf(Outcome::Kind kind) {
  switch (kind) {
    case Outcome::Kind::Reached: return "reached";
    case Outcome::Kind::Settled: return "settled";
    case Outcome::Kind::PowerOff: return "poweroff";
    case Outcome::Kind::Reboot: return "reboot";
    case Outcome::Kind::TimedOut: return "timeout";
    case Outcome::Kind::Stuck: break;
  }
  return "stuck";
}

bool isTraced(const Event& event) {
  const auto* message = std::get_if<event::Message>(&event.what);
  return !message || message->level == LogLevel::Error || message->level == LogLevel::Warning;
}

void writeFields(llvm::json::OStream& json, const Event::What& what) {
  const auto text = [&](llvm::StringRef key, std::string_view value) {
    json.attribute(key, jsonText(value));
  };
  std::visit(Overloaded{
                 [&](const event::Trigger& e) {
                   text("event", "trigger");
                   text("name", e.name);
                 },
                 [&](const event::Action& e) {
                   text("event", "action");
                   text("triggers", triggersOf(e));
                   text("at", e.action->origin().text());
                 },
                 [&](const event::Command& e) {
                   text("event", "command");
                   json.attributeArray("words", [&] {
                     for (const std::string& word : e.words) json.value(jsonText(word));
                   });
                   text("at", e.at.text());
                   if (e.error) text("error", e.error->message);
                 },
                 [&](const event::Skipped& e) {
                   text("event", "skipped");
                   text("at", e.at.text());
                   text("error", e.error);
                 },
                 [&](const event::Property& e) {
                   text("event", "property");
                   text("name", e.name);
                   text("value", e.value);
                 },
                 [&](const event::Control& e) {
                   text("event", "control");
                   text("name", e.name);
                   text("value", e.value);
                 },
                 [&](const event::Spawn& e) {
                   text("event", "spawn");
                   text("service", e.service);
                   json.attribute("pid", static_cast<int>(e.pid));
                 },
                 [&](const event::Exit& e) {
                   text("event", "exit");
                   text("service", e.service);
                   json.attribute(e.how.bySignal ? "signal" : "status", e.how.code);
                 },
                 [&](const event::Reboot& e) {
                   text("event", "reboot");
                   text("target", e.target);
                   text("reason", e.reason);
                 },
                 [&](const event::Assumption& e) {
                   text("event", "assumption");
                   if (!e.at.path.empty()) text("at", e.at.text());
                   text("text", e.text);
                 },
                 [&](const event::Message& e) {
                   text("event", "problem");
                   text("text", e.text);
                 },
                 [&](const event::Load& e) {
                   text("event", "load");
                   text("path", e.path);
                 },
                 [&](const event::Define& e) {
                   text("event", "define");
                   text("service", e.service);
                   text("at", e.at.text());
                 },
                 [&](const event::Wait& e) {
                   text("event", "wait");
                   text("for", nameOf(e.what));
                   text("name", e.name);
                   if (e.what == event::Wait::For::Property) text("value", e.value);
                   if (!e.at.path.empty()) text("at", e.at.text());
                 },
                 [&](const event::Resume&) { text("event", "resume"); },
                 [&](const event::Injection& e) {
                   text("event", "scenario");
                   text("at", e.at);
                   if (!e.service.empty()) text("service", e.service);
                   text("text", e.text);
                 },
                 [&](const event::End& e) {
                   text("event", "end");
                   text("how", nameOf(e.outcome.kind));
                   text("text", describe(e.outcome));
                   json.attribute("status", e.outcome.succeeded() ? 0 : 1);
                 },
             },
             what);
}

std::string prefixOf(bytecode::Origin at) {
  return at.path.empty() ? "" : printable(at.text()) + ": ";
}

}  // namespace

std::string traceLine(const Event& event) {
  if (!isTraced(event)) return {};
  std::string line;
  llvm::raw_string_ostream stream(line);
  llvm::json::OStream json(stream);
  json.object([&] {
    json.attributeBegin("time");
    json.rawValue(
        [&](llvm::raw_ostream& out) { out << llvm::format("%.6f", toSeconds(event.time)); });
    json.attributeEnd();
    writeFields(json, event.what);
    json.attribute("id", static_cast<int64_t>(event.id));
    if (event.cause != EventId::None) json.attribute("cause", static_cast<int64_t>(event.cause));
  });
  stream << '\n';
  return stream.str();
}

LogLevel levelOf(const Event& event) {
  return std::visit(Overloaded{
                        // Stock scripts touch many files that only some devices have.
                        [](const event::Command& e) {
                          if (e.error && e.error->code != ENOENT) return LogLevel::Warning;
                          return e.onrestart ? LogLevel::Info : LogLevel::Debug;
                        },
                        [](const event::Skipped&) { return LogLevel::Warning; },
                        [](const event::Property&) { return LogLevel::Debug; },
                        [](const event::Trigger&) { return LogLevel::Debug; },
                        [](const event::Reboot&) { return LogLevel::Debug; },
                        [](const event::Load&) { return LogLevel::Debug; },
                        [](const event::Define&) { return LogLevel::Debug; },
                        [](const event::Wait&) { return LogLevel::Debug; },
                        [](const event::Resume&) { return LogLevel::Debug; },
                        [](const event::End&) { return LogLevel::Debug; },
                        [](const event::Assumption&) { return LogLevel::Warning; },
                        [](const event::Message& e) { return e.level; },
                        [](const auto&) { return LogLevel::Info; },
                    },
                    event.what);
}

std::string logLine(const Event& event) {
  return std::visit(
      Overloaded{
          [](const event::Trigger& e) { return cat("event ", printable(e.name)); },
          [](const event::Action& e) {
            return cat("on ", printable(triggersOf(e)), " (", printable(e.action->origin().text()),
                       ')');
          },
          [](const event::Command& e) {
            return cat(prefixOf(e.at), e.onrestart ? "onrestart " : "",
                       bytecode::spellWords(e.words),
                       e.error ? ": failed: " + e.error->message : "");
          },
          [](const event::Skipped& e) { return cat(prefixOf(e.at), "command skipped: ", e.error); },
          [](const event::Property& e) { return cat(printable(e.name), '=', printable(e.value)); },
          [](const event::Control& e) { return cat(printable(e.name), ' ', printable(e.value)); },
          [](const event::Spawn& e) {
            return cat("started ", quote(e.service), ", pid ", static_cast<int>(e.pid));
          },
          [](const event::Exit& e) {
            return cat(quote(e.service),
                       e.how.bySignal ? " was killed by signal " : " exited with status ",
                       e.how.code);
          },
          [](const event::Reboot& e) { return cat("the boot ends: ", printable(e.reason)); },
          [](const event::Assumption& e) { return cat(prefixOf(e.at), "assuming that ", e.text); },
          [](const event::Message& e) { return e.text; },
          [](const event::Load& e) { return cat("read ", printable(e.path)); },
          [](const event::Define& e) { return cat(prefixOf(e.at), "service ", quote(e.service)); },
          [](const event::Wait& e) {
            return cat(prefixOf(e.at), "waiting for the ", nameOf(e.what), ' ', quote(e.name));
          },
          [](const event::Resume&) { return cat("the wait is over"); },
          [](const event::Injection& e) { return cat(e.at, ": ", e.text); },
          [](const event::End&) { return cat("the run is over"); },
      },
      event.what);
}

}  // namespace rc::vm

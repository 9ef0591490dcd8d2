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
                 [](const event::Message&) {},
             },
             what);
}

std::string prefixOf(bytecode::Origin at) {
  return at.path.empty() ? "" : printable(at.text()) + ": ";
}

}  // namespace

std::string traceLine(const Event& event) {
  if (std::holds_alternative<event::Message>(event.what)) return {};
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
      },
      event.what);
}

}  // namespace rc::vm

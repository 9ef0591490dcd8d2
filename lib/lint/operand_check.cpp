#include "lint/operand_check.h"

#include <algorithm>

#include "language/diagnose.h"
#include "language/expansion.h"
#include "lint/rules/common.h"

namespace rc::lint {
namespace {

using language::Fault;
using language::Instruction;
namespace rule = language::rule;

/// The words as the build check sees them, with no property set: an empty one is unknown.
Expected<std::vector<std::string>, Fault> expandBlind(const Instruction& command,
                                                      const language::Dialect& dialect) {
  const auto words = command.words();
  std::vector<std::string> known;
  for (const syntax::Word& word : words) {
    if (!language::isExpanded(command.op, known.size(), word.text, words.size(), dialect)) {
      known.emplace_back(word.text);
      continue;
    }
    auto expanded = language::expand(word.text, dialect, {});
    if (!expanded && expanded.error().rule != rule::kUnsetPropertyExpansion) {
      expanded.error().word = known.size();
      return tl::make_unexpected(expanded.error());
    }
    known.push_back(expanded.value_or(""));
  }
  return known;
}

/// Whether enough is known of a command to judge it.
bool isDecidable(Op op, language::Words words) {
  switch (op) {
    case Op::Chown:
    case Op::Mkdir: return true;  // An unknown id passes as root.
    case Op::Setprop:
    case Op::WaitForProp: return !words[1].empty();
    case Op::Wait: return !words.back().empty();
    default: return std::ranges::none_of(words, &std::string_view::empty);
  }
}

bool buildChecks(Op op) {
  return op != Op::Restart && op != Op::ClassRestart && op != Op::PerformApexConfig;
}

language::Verdict judge(const Instruction& command, const language::Environment& environment) {
  const int api = environment.dialect.api;
  if (command.op == Op::LoadSystemProps && api >= 30) {
    return language::fault(
        rule::kKeywordNotInApi, 0,
        "'load_system_props' has done nothing since API 29, and AOSP's build check refuses it");
  }
  if (!command.deferred && command.op != Op::WaitForProp) return {};

  const auto expanded = expandBlind(command, environment.dialect);
  auto verdict = expanded ? language::Verdict() : tl::make_unexpected(expanded.error());
  if (expanded) {
    const std::vector<std::string_view> words(expanded->begin(), expanded->end());
    if (!isDecidable(command.op, words)) return {};
    if (command.op == Op::WaitForProp && property::isControl(words[1])) {
      return language::fault(rule::kInvalidProperty, 1,
                             "ctl.* messages never become values, so this waits for ever");
    }
    if (command.op == Op::WaitForProp && words[1] == "selinux.restorecon_recursive" && api >= 30) {
      return language::fault(rule::kInvalidProperty, 1,
                             "AOSP's build check refuses a wait for this property");
    }
    std::vector<language::Operand> operands;
    verdict = language::decode(command.op, words, environment, operands);
    if (!verdict && words[verdict.error().word] != command.words()[verdict.error().word].text &&
        words[verdict.error().word].empty()) {
      return language::fault(
          rule::kInvalidArgument, verdict.error().word,
          "AOSP's build check has no properties, and refuses this word without them");
    }
  }
  if (!verdict) {
    verdict.error().message += runsDespite(command.op, verdict.error(), environment.dialect)
                                   ? ", so that owner is not set"
                                   : ", so this command fails";
  }
  return verdict;
}

size_t firstWordOf(const Instruction& instruction) {
  return instruction.statement->words.size() - instruction.words().size();
}

void checkCommands(const SourceFile& file, std::span<const Instruction> commands,
                   const language::Environment& environment, Diagnostics& diagnostics) {
  for (const Instruction& command : commands) {
    language::Verdict verdict = judge(command, environment);
    if (verdict) continue;
    Fault& fault = verdict.error();
    fault.word += firstWordOf(command);
    Diagnostic& diagnostic =
        diagnostics.emplace_back(language::diagnose(file, *command.statement, fault));
    if (fault.rule == rule::kInvalidArgument && !buildChecks(command.op))
      diagnostic.severity = Severity::Warning;
    if (fault.rule == rule::kUnbracedProperty)
      diagnostic.suggestion = rules::withBraces(file, diagnostic.range);
  }
}

void checkAppNames(const SourceFile& file, std::span<const Instruction> instructions,
                   const language::Environment& environment, Diagnostics& diagnostics) {
  constexpr uint32_t kFirstApp = 10000;
  const auto isAppId = [](const language::Operand& operand) {
    using Kind = language::Operand::Kind;
    return (operand.kind == Kind::User || operand.kind == Kind::Group ||
            operand.kind == Kind::ExtraGroup) &&
           operand.low >= kFirstApp;
  };
  if (environment.dialect.api < 29) return;
  for (const Instruction& instruction : instructions) {
    if (std::ranges::none_of(instruction.operands, isAppId)) continue;
    const auto words = instruction.statement->words;
    const auto named = std::ranges::find_if(
        words, [&](const auto& word) { return environment.ids.isAppName(word.text); });
    if (named == words.end()) continue;
    diagnostics.push_back(language::diagnose(
        file, *instruction.statement,
        {rule::kUnknownUserOrGroup, static_cast<size_t>(named - words.begin()),
         cat("a device knows ", quote(named->text), " but AOSP's build check does not"),
         cat(static_cast<uint32_t>(*environment.ids.decode(named->text)))}));
  }
}

}  // namespace

void checkOperands(const Project& project, Diagnostics& diagnostics) {
  const language::Environment& environment = project.device().environment;
  for (const auto& [script, action] : project.index().actions()) {
    checkCommands(script->file(), action->commands, environment, diagnostics);
    checkAppNames(script->file(), action->commands, environment, diagnostics);
  }
  for (const ServiceEntry& entry : project.index().services()) {
    const SourceFile& file = entry.script->file();
    checkAppNames(file, entry.service->options, environment, diagnostics);
    if (entry.service->onrestart.empty() || project.discards(entry)) continue;
    checkCommands(file, entry.service->onrestart, environment, diagnostics);
  }
}

}  // namespace rc::lint

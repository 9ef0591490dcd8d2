#include "scenario/scenario.h"

#include <algorithm>

#include "language/misreading.h"
#include "scenario/reader.h"
#include "support/text_file.h"
#include "syntax/parser.h"

namespace rc::scenario {
namespace {

/// The kernel passes no argument of more than 128 KiB.
constexpr size_t kLargestScenario = 100'000;

bool isFlag(std::string_view name) { return name.starts_with("--"); }

std::string placeOf(const SourceFile& file, uint32_t line) {
  return cat(printable(file.path()), isFlag(file.path()) ? "" : cat(':', line));
}

Failure refuse(const SourceFile& file, const Mistake& mistake) {
  const Position position = file.position(mistake.range.begin);
  const std::string headline = cat(placeOf(file, position.line), ": ", mistake.message);
  if (isFlag(file.path())) return fail(headline);
  const std::string_view line = file.text(file.line(position.line));
  const size_t indent = printable(line.substr(0, position.column - 1)).size();
  return fail(headline, "\n    ", printable(line), "\n    ", std::string(indent, ' '), '^');
}

/// As a word that init's tokenizer reads back, whatever it holds.
std::string escape(std::string_view word) {
  std::string text = word.empty() ? "\"\"" : "";
  for (const char c : word) {
    if (c == '\n' || c == '\r') {
      text += c == '\n' ? "\\n" : "\\r";
    } else {
      text += cat(contains(" \t\"\\#", {&c, 1}) ? "\\" : "", c);
    }
  }
  return text;
}

}  // namespace

Expected<void> Scenario::read(const std::string& path, std::string text) {
  if (const auto decoded = assign(text, decodeText(std::move(text))); !decoded)
    return failFrom(decoded.error(), "cannot read ", quote(path));
  if (text.size() > kLargestScenario)
    return fail(quote(path), " is too long for a scenario: the limit is ", kLargestScenario,
                " bytes");
  sources.push_back(cat(printable(path), '\n', text));
  const SourceFile file(path, std::move(text));
  const syntax::Script script = syntax::parse(file);

  Expected<void, Mistake> verdict;
  script.forEachStatement([&](const syntax::Statement& statement) {
    if (!verdict) return;
    verdict = readStatement(
        statement, {placeOf(file, statement.line), printable(file.text(statement.range()))}, *this);
    if (verdict) return;
    if (const auto misreading = language::findMisreading(file, statement))
      verdict.error().message += cat(" (", misreading->message, ')');
  });
  if (!verdict) return refuse(file, verdict.error());
  if (!script.cutoff) return {};
  const bool isQuote = script.cutoff->cause == syntax::Cutoff::Cause::OpenQuote;
  return refuse(file, {script.cutoff->at,
                       isQuote ? "this quote is never closed" : "the text breaks off here"});
}

Expected<void> Scenario::readFlag(const std::string& flag, std::span<const std::string> words) {
  std::vector<std::string> escaped(words.size());
  std::ranges::transform(words, escaped.begin(), escape);
  return read(flag, join(escaped, " "));
}

Expected<Scenario> Scenario::fromSources(std::span<const std::string> sources) {
  Scenario scenario;
  for (const std::string& source : sources) {
    const size_t end = source.find('\n');
    RC_TRY(scenario.read(source.substr(0, end), source.substr(end + 1)));
  }
  return scenario;
}

void Scenario::applyTo(vm::RunOptions& options) const {
  for (const property::Setting& setting : settings) {
    if (std::ranges::count(options.settings, setting.name, &property::Setting::name) == 0)
      options.settings.push_back(setting);
  }
  if (!options.until) options.until = until;
}

bool Scenario::decides(std::string_view property) const {
  const auto isSetBy = [&](const Deed& deed) {
    const auto* setting = std::get_if<property::Setting>(&deed.what);
    return setting && setting->name == property;
  };
  return !assumesWaits || std::ranges::any_of(deeds, isSetBy) ||
         std::ranges::any_of(habits,
                             [&](const Habit& habit) { return habit.setting.name == property; });
}

}  // namespace rc::scenario

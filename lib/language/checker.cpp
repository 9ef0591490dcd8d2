#include <algorithm>
#include <cctype>

#include "language/checked_script.h"
#include "language/diagnose.h"
#include "language/expansion.h"
#include "language/keyword_check.h"
#include "language/misreading.h"
#include "language/service_config.h"
#include "language/triggers.h"
#include "support/limits.h"

namespace rc::language {
namespace {

using syntax::Section;
using syntax::Statement;

/// A message takes hundreds of times the memory of a short line.
constexpr size_t kMostRefusals = 10'000;

Verdict checkServiceHeader(const Statement& header, const Dialect& dialect) {
  constexpr std::string_view kDropped = ", so init drops the whole service";
  if (header.words.size() < 3) {
    return fault(rule::kWrongArgumentCount, header.words.size() - 1,
                 "a service needs a name and a program", kDropped);
  }
  const std::string_view name = header.words[1].text;
  const bool isOld = dialect.hasShortServiceNames();
  const size_t longest = isOld ? 16 : property::kValueLimit;
  if (name.size() > longest) {
    return fault(rule::kInvalidServiceName, 1, "at API ", dialect.api,
                 " a service's name has at most ", longest, " characters, and this one has ",
                 name.size(), kDropped);
  }
  if (!property::isLegalName(name) ||
      (isOld && name.find_first_of(".@:") != std::string_view::npos)) {
    return fault(rule::kInvalidServiceName, 1, "a service's name may hold only letters, digits",
                 isOld ? ", _ and -" : " and _-@: with single dots between them", kDropped);
  }
  return {};
}

Verdict checkImportHeader(const Statement& header, const Dialect& dialect) {
  if (header.words.size() != 2) {
    return fault(rule::kWrongArgumentCount, header.words.size() > 2 ? 2 : 0,
                 "'import' takes exactly one path, so init drops this line");
  }
  if (!dialect.expandsImports()) return {};
  for (const Piece& piece : splitTemplate(header.words[1].text, dialect)) {
    if (piece.kind == Piece::Kind::Text || piece.kind == Piece::Kind::Property) continue;
    Fault malformed = expand({&piece, 1}, {}).error();
    malformed.word = 1;
    return tl::make_unexpected(malformed);
  }
  return {};
}

class Checker {
 public:
  Checker(const syntax::Script& script, const Environment& environment, Diagnostics& diagnostics)
      : script_(script),
        environment_(environment),
        dialect_(environment.dialect),
        diagnostics_(diagnostics) {}

  CheckedScript run() {
    const auto count = [this](Section::Kind kind) {
      return std::ranges::count(script_.sections, kind, &Section::kind);
    };
    checked_.actions.reserve(count(Section::Kind::Action));
    checked_.services.reserve(count(Section::Kind::Service));
    strayLines(script_.preamble, false);
    for (const Section& section : script_.sections) {
      if (!isWithinLimits(section.header)) continue;
      switch (section.kind) {
        case Section::Kind::Import: importSection(section); break;
        case Section::Kind::Action: actionSection(section); break;
        case Section::Kind::Service: serviceSection(section); break;
      }
    }
    if (script_.cutoff) diagnostics_.push_back(explainCutoff(*script_.file, *script_.cutoff));
    return std::move(checked_);
  }

 private:
  void refuse(const Statement& statement, const Fault& why) {
    diagnostics_.push_back(diagnose(*script_.file, statement, why));
    ++refusals_;
  }

  /// Refuses a line that is not.
  bool isWithinLimits(const Statement& line) {
    if (refusals_ == kMostRefusals) {
      refuse(line, {limits::kRule, 0,
                    cat("the limit of ", kMostRefusals,
                        " refused lines is reached, so the rest is dropped: is this a script?")});
    }
    if (refusals_ > kMostRefusals) return false;
    if (line.range().end - line.range().begin <= limits::kLongestWord) return true;
    const auto word = std::ranges::find_if(
        line.words, [](const auto& each) { return each.text.size() > limits::kLongestWord; });
    if (word == line.words.end()) return true;
    refuse(line, {limits::kRule, static_cast<size_t>(word - line.words.begin()),
                  cat("this word is longer than the limit of ", limits::kLongestWord,
                      " bytes, so its line is dropped: is a quote missing?")});
    return false;
  }

  void accept(const Statement& statement) {
    if (auto warning = findMisreading(*script_.file, statement))
      diagnostics_.push_back(std::move(*warning));
  }

  /// Init says nothing about the lines below a header that it has refused, and neither do we.
  template <typename T>
  bool judge(const Statement& statement, const Expected<T, Fault>& verdict) {
    verdict ? accept(statement) : refuse(statement, verdict.error());
    return verdict.has_value();
  }

  void strayLines(std::span<const Statement> lines, bool belowImport) {
    for (const Statement& line : lines) {
      if (isWithinLimits(line)) refuse(line, strayLineFault(line, belowImport, dialect_.api));
    }
  }

  void importSection(const Section& section) {
    if (!judge(section.header, checkImportHeader(section.header, dialect_))) return;
    checked_.imports.push_back({&section});
    strayLines(section.body, true);
  }

  void actionSection(const Section& section) {
    auto triggers = readTriggers(section, dialect_);
    if (!judge(section.header, triggers)) return;
    commands_.clear();
    for (const Statement& line : section.body) {
      if (isWithinLimits(line)) judge(line, command(line));
    }

    const auto conditions = checked_.arena.keep(triggers->conditions);
    const auto commands = checked_.arena.keep(commands_);
    if (triggers->events.empty()) triggers->events.emplace_back();
    for (const std::string_view event : triggers->events) {
      checked_.actions.push_back({&section, event, conditions, commands});
    }
  }

  void serviceSection(const Section& section) {
    if (!judge(section.header, checkServiceHeader(section.header, dialect_))) return;
    commands_.clear();
    options_.clear();
    ServiceConfig config;
    for (const Statement& line : section.body) {
      if (!isWithinLimits(line)) continue;
      judge(line,
            line.kind == Statement::Kind::Option ? option(line, config) : restartOption(line));
    }
    checked_.services.push_back(
        {&section, checked_.arena.keep(options_), checked_.arena.keep(commands_)});
  }

  /// Fills `texts_`, and says whether any of the words depends on a property.
  bool gatherWords(const Instruction& instruction) {
    const auto words = instruction.words();
    texts_.clear();
    bool expands = false;
    for (const syntax::Word& word : words) {
      expands |= isExpanded(instruction.op, texts_.size(), word.text, words.size(), dialect_);
      texts_.push_back(word.text);
    }
    return expands;
  }

  Verdict command(const Statement& line) {
    Instruction instruction{.statement = &line};
    const auto keyword = resolveKeyword(instruction.words(), Keyword::Kind::Command, dialect_.api);
    if (!keyword) return tl::make_unexpected(keyword.error());
    instruction.op = (*keyword)->op;
    instruction.deferred =
        gatherWords(instruction) || !decode(instruction.op, texts_, environment_, operands_);
    if (!instruction.deferred) instruction.operands = checked_.arena.keep(operands_);
    commands_.push_back(instruction);
    return {};
  }

  Verdict restartOption(const Statement& line) {
    RC_TRY(resolveKeyword(line.words, Keyword::Kind::Option, dialect_.api));
    Verdict verdict = command(line);
    if (!verdict) ++verdict.error().word;
    return verdict;
  }

  Verdict option(const Statement& line, ServiceConfig& config) {
    const auto keyword = resolveKeyword(line.words, Keyword::Kind::Option, dialect_.api);
    if (!keyword) return tl::make_unexpected(keyword.error());
    Instruction instruction{.op = (*keyword)->op, .statement = &line};
    instruction.deferred = gatherWords(instruction);
    if (instruction.deferred) {
      options_.push_back(instruction);
      return {};
    }

    Verdict verdict = decode(instruction.op, texts_, environment_, operands_);
    if (!verdict) verdict.error().message += consequenceOf(instruction.op, config);
    if (verdict || appliesInPart(instruction.op)) {
      RC_TRY(config.apply(instruction.op, {texts_, operands_}, dialect_));
      instruction.operands = checked_.arena.keep(operands_);
      options_.push_back(instruction);
    }
    return verdict;
  }

  std::string_view consequenceOf(Op op, const ServiceConfig& config) const {
    if ((op == Op::User || op == Op::Group) && !dialect_.refusesUnknownIds()) {
      if (dialect_.checksChangeOfIds()) return ", so the service cannot start";
      return op == Op::User ? ", so the service runs as root" : ", so the service runs without it";
    }
    if (op == Op::User && !config.process.user)
      return ", so init drops this line and the service runs as root";
    return appliesInPart(op) && op != Op::User ? ", so init drops the line from here on"
                                               : ", so init drops this line";
  }

  const syntax::Script& script_;
  const Environment& environment_;
  const Dialect& dialect_;
  Diagnostics& diagnostics_;
  CheckedScript checked_;
  size_t refusals_ = 0;

  // Reused from line to line, which spares an allocation for each.
  std::vector<Instruction> commands_;
  std::vector<Instruction> options_;
  std::vector<std::string_view> texts_;
  std::vector<Operand> operands_;
};

}  // namespace

CheckedScript check(const syntax::Script& script, const Environment& environment,
                    Diagnostics& diagnostics) {
  // In a file of the wrong format every other message would only be a symptom.
  Diagnostics symptoms;
  auto wrongFormat = findWrongFormat(*script.file);
  if (wrongFormat) diagnostics.push_back(*wrongFormat);
  return Checker(script, environment, wrongFormat ? symptoms : diagnostics).run();
}

}  // namespace rc::language

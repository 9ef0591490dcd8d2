#include "scenario/reader.h"

#include <algorithm>
#include <csignal>

#include "support/spelling.h"

namespace rc::scenario {
namespace {

using Kind = Expectation::Kind;
using Choices = std::initializer_list<std::string_view>;

/// Takes a statement's words from the left. After a mistake it gives harmless values, so that the
/// grammar below reads straight through; only the first mistake is reported.
class Words {
 public:
  explicit Words(const syntax::Statement& statement)
      : rest_(statement.words), last_(statement.keyword().range) {}

  bool atEnd() const { return rest_.empty() || mistake_; }
  bool nextIs(std::string_view text) const { return !atEnd() && rest_.front().text == text; }

  bool accept(std::string_view text) {
    if (!nextIs(text)) return false;
    word(text);
    return true;
  }

  std::string word(std::string_view what) {
    if (atEnd()) {
      last_.begin = last_.end;
      refuse(cat("expected ", what, " here"));
      return {};
    }
    const syntax::Word& next = rest_.front();
    rest_ = rest_.subspan(1);
    last_ = next.range;
    return std::string(next.text);
  }

  std::string oneOf(Choices choices) {
    const std::string wanted =
        cat(choices.size() > 1 ? "one of " : "", '\'', join(choices, "', '"), '\'');
    std::string found = word(wanted);
    if (std::ranges::count(choices, found) > 0) return found;
    const auto meant = closestSpelling(found, {choices.begin(), choices.size()});
    refuse(cat("expected ", wanted, ", not ", quote(found),
               meant ? cat("; did you mean ", quote(*meant), '?') : ""));
    return {};
  }

  int number(std::string_view what, int least, int most = INT32_MAX) {
    const std::string text = word(what);
    const auto value = parseInt(text, least, most);
    if (!value) refuse(cat("expected ", what, ", not ", quote(text)));
    return static_cast<int>(value.value_or(least));
  }

  Duration time() {
    const std::string text = word("a time");
    if (text == "0" || text == "0s") return {};
    const bool inMilliseconds = text.ends_with("ms");
    const size_t unit = inMilliseconds ? 2 : text.ends_with('s') ? 1 : 0;
    const auto time = vm::parseSeconds(text.substr(0, text.size() - unit));
    if (!time) refuse(cat("expected a time such as 1.5s or 200ms, not ", quote(text)));
    return time.value_or(Duration()) / (inMilliseconds ? 1000 : 1);
  }

  property::Setting setting() {
    property::Setting setting{word("a property's name")};
    if (contains(setting.name, "=")) refuse("write the name and the value as two words");
    if (const auto legal = property::checkSetting(setting.name, ""); !legal)
      refuse(legal.error().reason);
    setting.value = word("a value");
    if (const auto legal = property::checkSetting(setting.name, setting.value); !legal)
      refuse(legal.error().reason);
    return setting;
  }

  /// Blames the word that was taken last.
  void refuse(std::string message) {
    if (!mistake_) mistake_ = {last_, std::move(message)};
  }

  Expected<void, Mistake> finish() {
    if (!atEnd()) refuse(cat("unexpected ", quote(word(""))));
    if (mistake_) return tl::make_unexpected(*mistake_);
    return {};
  }

 private:
  std::span<const syntax::Word> rest_;
  SourceRange last_;
  std::optional<Mistake> mistake_;
};

void readDeed(Words& words, Deed deed, Scenario& scenario) {
  const std::string verb = words.oneOf({"setprop", "kill", "start", "stop", "restart"});
  if (verb == "setprop") {
    deed.what = words.setting();
  } else if (verb == "kill") {
    deed.what = Deed::Kill{words.word("a service")};
  } else {
    deed.what = property::Setting{"ctl." + verb, words.word("a service")};
  }
  scenario.deeds.push_back(std::move(deed));
}

void readService(Words& words, Line line, Scenario& scenario) {
  std::string service = words.word("a service");
  const std::string verb = words.oneOf({"crashes", "exits", "hangs", "sets"});
  if (verb == "sets") {
    scenario.habits.push_back({std::move(line), std::move(service), words.setting(),
                               words.accept("after") ? words.time() : Duration()});
    return;
  }
  Fate fate{std::move(line), std::move(service)};
  if (verb == "crashes") fate.how = vm::Termination::killed(SIGSEGV);
  if (verb == "exits")
    fate.how = vm::Termination::exited(words.number("a status from 0 to 255", 0, 255));
  if (fate.how && words.accept("after")) fate.after = words.time();
  if (words.accept("once")) {
    fate.runs = 1;
  } else if (!words.atEnd()) {
    fate.runs = words.number("'once' or 'N times'", 1);
    words.oneOf({"times"});
  }
  scenario.fates.push_back(std::move(fate));
}

Pattern readPattern(Words& words) {
  Pattern pattern{words.oneOf({"trigger", "command", "property", "spawn", "exit"})};
  const size_t most = pattern.event == "command" ? SIZE_MAX : pattern.event == "property" ? 2 : 1;
  do {
    pattern.words.push_back(words.word("a name"));
  } while (pattern.words.size() < most && !words.atEnd() && !words.nextIs("then") &&
           !words.nextIs("before"));
  return pattern;
}

Expectation readExpectation(Words& words, Line line) {
  const std::string what = words.oneOf({"state", "property", "event", "never", "count", "order",
                                        "first", "reboot", "no-reboot", "hang"});
  Expectation expected{std::move(line), Kind::Order};
  if (what == "state") {
    expected.kind = Kind::State;
    expected.name = words.word("a service");
    expected.value = words.oneOf({"running", "restarting", "stopping", "stopped"});
  } else if (what == "property") {
    const property::Setting setting = words.setting();
    expected = {expected.line, Kind::Property, setting.name, setting.value};
  } else if (what == "never" || what == "count") {
    expected.kind = Kind::Count;
    expected.count = what == "count" ? words.number("a count", 0) : 0;
    expected.events = {readPattern(words)};
  } else if (what == "first") {
    expected.kind = Kind::First;
    expected.events = {readPattern(words)};
    words.oneOf({"before"});
    expected.events.push_back(readPattern(words));
  } else if (what == "reboot") {
    expected.kind = Kind::Reboot;
    if (!words.atEnd()) expected.value = words.word("a target");
  } else if (what == "no-reboot" || what == "hang") {
    expected.kind = what == "hang" ? Kind::Hang : Kind::NoReboot;
  } else {
    do {
      expected.events.push_back(readPattern(words));
    } while (what == "order" && words.accept("then"));
  }
  return expected;
}

}  // namespace

Expected<void, Mistake> readStatement(const syntax::Statement& statement, Line line,
                                      Scenario& scenario) {
  Words words(statement);
  const std::string keyword =
      words.oneOf({"boot", "prop", "until", "run", "assume", "at", "when", "service", "expect"});
  if (keyword == "boot") {
    scenario.settings.push_back({"ro.boot.mode", words.oneOf({"charger"})});
  } else if (keyword == "prop") {
    scenario.settings.push_back(words.setting());
  } else if (keyword == "until") {
    if (scenario.until) words.refuse("a run has only one 'until'");
    scenario.until = words.setting();
  } else if (keyword == "run") {
    scenario.length = words.time();
  } else if (keyword == "assume") {
    words.oneOf({"nothing"});
    scenario.assumesWaits = false;
  } else if (keyword == "at") {
    readDeed(words, {.line = std::move(line), .delay = words.time()}, scenario);
  } else if (keyword == "when") {
    Deed deed{std::move(line), words.setting()};
    if (words.accept("after")) deed.delay = words.time();
    readDeed(words, std::move(deed), scenario);
  } else if (keyword == "service") {
    readService(words, std::move(line), scenario);
  } else if (keyword == "expect") {
    scenario.expectations.push_back(readExpectation(words, std::move(line)));
  }
  return words.finish();
}

}  // namespace rc::scenario

#include "language/triggers.h"

#include <algorithm>
#include <cctype>
#include <unordered_set>

namespace rc::language {
namespace {

using syntax::Trigger;

template <typename... Pieces>
tl::unexpected<Fault> malformed(size_t word, const Pieces&... why) {
  return fault(rule::kMalformedTrigger, word, why..., ", so init drops the whole action");
}

bool isEventCharacter(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) || c == '_' || c == '-';
}

Verdict addEvent(std::string_view name, size_t word, const Dialect& dialect, Triggers& triggers) {
  if (name.empty()) return malformed(word, "this trigger is empty");
  if (!triggers.events.empty() && dialect.validatesTriggers()) {
    return malformed(word, "an action can have only one event, and this has ",
                     quote(triggers.events.front()), " already");
  }
  const auto* illegal = std::ranges::find_if_not(name, isEventCharacter);
  if (illegal != name.end() && dialect.restrictsEventNames()) {
    auto wrong = malformed(word, "an event's name may hold only letters, digits, _ and -, not ",
                           quote({illegal, 1}));
    if (contains(name, "=") && !contains(name, "&")) {
      const size_t colon = name.substr(0, name.find('=')).find(':');
      wrong.value().suggestion = cat("property:", name.substr(colon + 1));
    }
    return wrong;
  }
  triggers.events.push_back(name);
  return {};
}

}  // namespace

Expected<Triggers, Fault> readTriggers(const syntax::Section& action, const Dialect& dialect) {
  if (action.triggers.empty()) return malformed(0, "'on' needs a trigger");
  if (action.header.words.size() > 2 && !dialect.joinsTriggers()) {
    return malformed(2, "before API 23 an action has a single trigger");
  }

  Triggers triggers;
  std::unordered_set<std::string_view> watched;
  size_t word = 1;
  for (const Trigger& trigger : action.triggers) {
    std::string_view text = trigger.word.text;
    const size_t equals = text.find('=');
    if (trigger.kind == Trigger::Kind::Unjoined) {
      return malformed(word - 1, "triggers can be joined only by &&, not by ", quote(text));
    }
    if (trigger.kind == Trigger::Kind::Event ||
        (equals == std::string_view::npos && !dialect.validatesTriggers())) {
      RC_TRY(addEvent(text, word, dialect, triggers));
    } else if (equals == std::string_view::npos) {
      return malformed(word, "a property trigger is property:NAME=VALUE, without spaces");
    } else {
      const std::string_view name = text.substr(0, equals).substr(text.find(':') + 1);
      if (action.triggers.size() > 1 && !watched.insert(name).second &&
          dialect.validatesTriggers()) {
        return malformed(word, "property ", quote(name), " is tested twice");
      }
      triggers.conditions.push_back({name, text.substr(equals + 1), trigger.word.range});
    }
    word += 2;
  }
  // API 23 has && but, when an event arrives, does not look at the rest of the line.
  if (!dialect.validatesTriggers() && !triggers.events.empty()) triggers.conditions.clear();
  return triggers;
}

}  // namespace rc::language

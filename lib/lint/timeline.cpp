#include "lint/timeline.h"

#include <algorithm>

namespace rc::lint {
namespace {

/// Stands in the queue for init's step that queues the step that enables property triggers.
constexpr std::string_view kQueueProperties = " ";

}  // namespace

Timeline::Timeline(const Index& index, const image::PlatformFacts& platform,
                   const language::Dialect& dialect, bool whole) {
  std::unordered_map<std::string_view, std::vector<std::string_view>> raised;
  for (const Line& line : index.lines(Op::Trigger)) {
    if (line.action && line.script->presence != Script::Presence::Never) {
      const bool isOtherBoot = whole && line.script->presence != Script::Presence::Loaded;
      if (!isOtherBoot) raised[line.action->event].push_back(line[1]);
    }
  }
  if (dialect.enablesTriggersFromQueue()) raised[kQueueProperties] = {""};

  const auto play = [&](std::vector<std::string_view> queue, Stages& stages) {
    queue.push_back(kQueueProperties);
    for (size_t next = 0; next < queue.size(); ++next) {
      const std::string_view event = queue[next];
      if (!stages.emplace(event, next).second) continue;
      const auto stock =
          whole || event.empty() ? std::vector<std::string_view>() : platform.eventsAfter(event);
      queue.insert(queue.end(), stock.begin(), stock.end());
      queue.insert(queue.end(), raised[event].begin(), raised[event].end());
    }
  };
  play(platform.eventsAfter(""), ordinary_);
  play({"early-init", "init", "charger"}, charging_);
}

std::optional<size_t> Timeline::find(const Stages& stages, std::string_view event) {
  const auto found = stages.find(event);
  return found == stages.end() ? std::nullopt : std::optional(found->second);
}

std::optional<size_t> Timeline::stageOf(const Line& line) const {
  if (!line.action || line.action->event.empty()) return std::nullopt;
  const auto stage = stageOf(line.action->event);
  // What a property's action raises comes whenever that property is set.
  const auto properties = stageOf("");
  return stage && properties && *stage > *properties ? std::nullopt : stage;
}

bool Timeline::mayPrecede(const Line& other, const Line& line) const {
  if (!other.action || !line.action) return true;
  if (other.action == line.action) return other.order < line.order;

  const bool charges = line.action->event == "charger";
  const auto own = charges ? find(charging_, "charger") : stageOf(line);
  if (!own) return true;
  const std::string_view event = other.action->event;
  const auto theirs = find(charges ? charging_ : ordinary_, event);
  if (!theirs) return !find(charges ? ordinary_ : charging_, event);
  if (*theirs != *own) return *theirs < *own;
  return !loadTogether(*other.script, *line.script) || other.order < line.order;
}

std::vector<const Line*> Timeline::earliestOf(std::vector<const Line*> lines) const {
  if (lines.empty()) return {};
  std::ranges::sort(lines, {}, &Line::order);
  std::vector<const Line*> earliest;
  for (const bool charges : {false, true}) {
    // An event that neither boot has may come at any time, and one that only the other has never.
    const auto stage = [&](const Line* line) {
      const auto own = find(charges ? charging_ : ordinary_, line->action->event);
      return own ? *own + 1
             : find(charges ? ordinary_ : charging_, line->action->event) ? SIZE_MAX
                                                                          : 0;
    };
    const size_t first = stage(std::ranges::min(lines, {}, stage));
    std::vector<const image::Variants*> seen;
    for (const Line* line : lines) {
      if (stage(line) != first) continue;
      const image::Variants& variants = line->script->variants;
      if (std::ranges::any_of(seen, [&](auto other) { return *other == variants; })) continue;
      seen.push_back(&variants);
      earliest.push_back(line);
    }
  }
  // An action without a stage may come after any other, but not after its own later lines.
  const auto elsewhere = std::ranges::find_if(
      lines, [&](const Line* line) { return line->action != lines.front()->action; });
  if (elsewhere != lines.end()) earliest.insert(earliest.end(), {lines.front(), *elsewhere});
  return earliest;
}

bool Timeline::allFollow(std::span<const Line* const> others, const Line& line) const {
  // Among very many, one is bound to come first, and looking would take quadratic time.
  constexpr size_t kMostOthers = 64;
  return !others.empty() && others.size() <= kMostOthers &&
         std::ranges::none_of(others, [&](const Line* other) { return mayPrecede(*other, line); });
}

bool Timeline::surelyPrecedes(const Line& other, const Line& line) const {
  if (!other.action || !line.action) return false;
  if (other.action == line.action) return other.order < line.order;
  const auto theirs = stageOf(other);
  const auto own = stageOf(line.action->event);
  if (!theirs || !own || !other.action->conditions.empty()) return false;
  return loadTogether(*other.script, *line.script) &&
         std::pair(*theirs, other.order) < std::pair(*own, line.order);
}

}  // namespace rc::lint

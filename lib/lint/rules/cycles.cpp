// Commands that bring themselves about.

#include <set>

#include "lint/rules/common.h"

namespace rc::lint::rules {
namespace {

/// Causes and their effects, each brought about by a command.
class Graph {
 public:
  void add(std::string_view cause, std::string_view effect, const Line& line) {
    const size_t from = nodeOf(cause);
    const size_t to = nodeOf(effect);
    edges_[from].push_back({to, &line});
  }

  /// The commands of some cycle, for each that a depth-first search closes.
  std::vector<std::vector<const Line*>> cycles() const {
    enum class State { New, Open, Done };
    std::vector<State> states(edges_.size());
    std::vector<std::vector<const Line*>> found;
    for (size_t start = 0; start < edges_.size(); ++start) {
      if (states[start] != State::New) continue;
      // Each step is a node and how many of its edges have been taken.
      for (std::vector<std::pair<size_t, size_t>> path = {{start, 0}}; !path.empty();) {
        const auto [node, taken] = path.back();
        ++path.back().second;
        states[node] = taken == edges_[node].size() ? State::Done : State::Open;
        if (states[node] == State::Done) {
          path.pop_back();
        } else if (const size_t next = edges_[node][taken].to; states[next] == State::New) {
          path.emplace_back(next, 0);
        } else if (states[next] == State::Open && found.size() < kMostCycles) {
          found.push_back(linesFrom(next, path));
        }
      }
    }
    return found;
  }

 private:
  static constexpr size_t kMostCycles = 100;

  struct Edge {
    size_t to;
    const Line* line;
  };

  size_t nodeOf(std::string_view name) {
    const auto [entry, isNew] = nodes_.try_emplace(std::string(name), edges_.size());
    if (isNew) edges_.emplace_back();
    return entry->second;
  }

  std::vector<const Line*> linesFrom(size_t first,
                                     const std::vector<std::pair<size_t, size_t>>& path) const {
    std::vector<const Line*> lines;
    for (const auto& [node, taken] : path) {
      if (node == first || !lines.empty()) lines.push_back(edges_[node][taken - 1].line);
    }
    return lines;
  }

  StringMap<size_t> nodes_;
  std::vector<std::vector<Edge>> edges_;
};

void reportCycles(const Graph& graph, Reporter& report, std::string_view message) {
  constexpr size_t kMostShown = 20;
  for (const std::vector<const Line*>& cycle : graph.cycles()) {
    const Line& last = *cycle.back();
    const auto isWithLast = [&](const Line* line) {
      return loadTogether(*line->script, *last.script);
    };
    if (!std::ranges::all_of(cycle, isWithLast)) continue;
    auto finding = report(last.at(0), message);
    for (const Line* line : std::span(cycle).first(std::min(cycle.size() - 1, kMostShown))) {
      finding.see(line->at(0), "the cycle passes through here");
    }
  }
}

/// The event or the property value that sets an action off, if nothing else has a say.
std::optional<std::string> soleCauseOf(const language::Action& action) {
  const language::Condition* changing = nullptr;
  for (const language::Condition& condition : action.conditions) {
    if (changing || property::isReadOnly(condition.name)) return std::nullopt;
    changing = &condition;
  }
  if (!changing) return std::string(action.event);
  if (!action.event.empty()) return std::nullopt;
  return cat(changing->name, '=', changing->value);
}

/// The properties among its conditions that an action sets.
std::set<std::string_view> conditionsSetBy(const language::Action& action) {
  std::set<std::string_view> names;
  for (const language::Instruction& command : action.commands) {
    if (command.op != Op::Setprop) continue;
    const std::string_view name = command.words()[1].text;
    if (std::ranges::count(action.conditions, name, &language::Condition::name) > 0)
      names.insert(name);
  }
  return names;
}

bool meetsOwnCondition(const Line& setter) {
  const auto conditions = setter.action->conditions;
  const auto own = std::ranges::find(conditions, setter[1], &language::Condition::name);
  return own != conditions.end() && !setter[2].empty() &&
         (own->value == "*" || own->value == setter[2]);
}

void checkTriggerLoop(const Project& project, Reporter& report) {
  constexpr std::string_view kMessage =
      "this sets off the action that runs it, so init goes round for ever and keeps a CPU busy: "
      "even setting a property to the value that it has is a trigger";
  Graph graph;
  std::unordered_map<const language::Action*, bool> setsOnlyOne;
  for (const Line& line : project.index().lines(Op::Setprop)) {
    if (!line.action || !project.isInBoot(*line.script) || property::isReadOnly(line[1])) continue;
    if (line.action->conditions.size() > 1) {
      if (!line.action->event.empty() || !meetsOwnCondition(line)) continue;
      // If it changes another of its conditions too, it may stop.
      const auto [entry, isNew] = setsOnlyOne.try_emplace(line.action);
      if (isNew) entry->second = conditionsSetBy(*line.action).size() == 1;
      if (entry->second) report(line.at(0), kMessage);
    } else if (const auto cause = soleCauseOf(*line.action); cause && !line[2].empty()) {
      graph.add(*cause, cat(line[1], "=*"), line);
      if (line[2] != "*") graph.add(*cause, cat(line[1], '=', line[2]), line);
    }
  }
  for (const Line& line : project.index().lines(Op::Trigger)) {
    const auto cause = line.action ? soleCauseOf(*line.action) : std::nullopt;
    if (cause && project.isInBoot(*line.script)) graph.add(*cause, line[1], line);
  }
  reportCycles(graph, report, kMessage);
}

constexpr Rule kTriggerLoop{
    "trigger-loop",
    Severity::Warning,
    "Actions set each other off for ever.",
    "Every `setprop` triggers the actions on that value, also when the value does not change. Only "
    "loops that no other condition can end are reported.",
    "on property:vendor.led=*\n    write /sys/class/leds/red/brightness ${vendor.led}\n"
    "    setprop vendor.led 0",
    "on property:vendor.led=1\n    write /sys/class/leds/red/brightness 1\n    setprop vendor.led "
    "0",
    checkTriggerLoop};

void checkRestartCycle(const Project& project, Reporter& report) {
  Graph graph;
  for (const Line& line : project.index().lines(Op::Restart)) {
    if (!line.service || !project.isInBoot(*line.script) || project.discards(*line.service))
      continue;
    // The platform ties zygote and netd together on purpose.
    if (project.platform().mayDefineService(line.service->name())) continue;
    graph.add(line.service->name(), line.last(), line);
  }
  reportCycles(graph, report,
               "these onrestart lines restart each other in a ring, so one crash has the services "
               "killed again after they have come back: drop one line");
}

constexpr Rule kRestartCycle{
    "restart-cycle",
    Severity::Note,
    "Services restart each other in a ring.",
    "One crash goes round the ring, and kills services that have just come back. It ends when it "
    "meets one that is still waiting out its restart delay, and is sometimes meant.",
    R"(service vendor.modemd /vendor/bin/modemd
    class main
    onrestart restart vendor.imsd

service vendor.imsd /vendor/bin/imsd
    class main
    onrestart restart vendor.modemd)",
    R"(service vendor.modemd /vendor/bin/modemd
    class main
    onrestart restart vendor.imsd

service vendor.imsd /vendor/bin/imsd
    class main)",
    checkRestartCycle};

}  // namespace

std::vector<Rule> cycles() { return {kTriggerLoop, kRestartCycle}; }

}  // namespace rc::lint::rules

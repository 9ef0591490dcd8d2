#include <algorithm>
#include <map>
#include <set>

#include "analysis/restart_graph.h"
#include "report/formats.h"

namespace rc::report {
namespace {

using analysis::Entry;
using language::Op;

/// In a label, Graphviz gives a meaning to backslashes and to HTML's entities.
std::string literal(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : printable(text))
    quoted += c == '&' ? "&amp;" : cat(c == '"' || c == '\\' ? "\\" : "", c);
  return quoted + '"';
}

class Graph {
 public:
  struct Node {
    std::string_view shape;
    std::string label;
  };

  void add(const Node& from, const Node& to, std::string_view label, bool taken) {
    edges_[{idOf(from), idOf(to), std::string(label)}] |= taken;
  }

  std::string text() const {
    std::string dot = "digraph boot {\n  rankdir=LR\n" + nodes_;
    for (const auto& [edge, taken] : edges_) {
      const auto& [from, to, label] = edge;
      dot += cat("  n", from, " -> n", to, " [label=", literal(label),
                 taken ? "" : " style=dashed color=gray", "]\n");
    }
    return dot + "}\n";
  }

 private:
  size_t idOf(const Node& node) {
    const auto [found, isNew] = ids_.try_emplace({node.shape, node.label}, ids_.size());
    if (isNew)
      nodes_ +=
          cat("  n", found->second, " [shape=", node.shape, " label=", literal(node.label), "]\n");
    return found->second;
  }

  std::map<std::pair<std::string_view, std::string>, size_t> ids_;
  std::string nodes_;
  std::map<std::tuple<size_t, size_t, std::string>, bool> edges_;
};

Graph::Node nodeOf(const analysis::Action& action) {
  return {action.conditions.empty() ? "ellipse" : "hexagon", action.triggers};
}
Graph::Node serviceNode(std::string_view name) { return {"box", std::string(name)}; }

/// The actions that properties trigger.
class Listeners {
 public:
  explicit Listeners(std::span<const analysis::Action* const> actions) : actions_(actions) {
    for (size_t i = 0; i < actions.size(); ++i) {
      if (!actions[i]->event.empty()) continue;
      for (const auto& [name, value] : actions[i]->conditions)
        byCondition_[name][value].push_back(i);
    }
  }

  /// Those that a `setprop` may trigger, in their order.
  std::vector<const analysis::Action*> of(const analysis::Command& set) const {
    const auto values = byCondition_.find(set.subject());
    if (values == byCondition_.end()) return {};
    std::set<size_t> numbers;
    const auto gather = [&](std::string_view value) {
      if (const auto found = values->second.find(value); found != values->second.end())
        numbers.insert(found->second.begin(), found->second.end());
    };
    const std::string& word = set.words.back();
    gather("*");
    if (contains(word, "$")) {
      for (const auto& [value, listeners] : values->second) {
        if (analysis::mayExpandTo(word, value)) gather(value);
      }
    } else {
      gather(word);
    }
    std::vector<const analysis::Action*> found;
    found.reserve(numbers.size());
    for (const size_t number : numbers) found.push_back(actions_[number]);
    return found;
  }

 private:
  std::span<const analysis::Action* const> actions_;
  StringMap<StringMap<std::vector<size_t>>> byCondition_;  ///< By name and value.
};

}  // namespace

std::string graphviz(const analysis::Run& run) {
  const analysis::Recording& trace = run.recording();
  std::vector<const analysis::Action*> actions;
  for (const analysis::Action& action : run.scripts().actions()) {
    if (!trace.named(Entry::Kind::Load, action.path).empty()) actions.push_back(&action);
  }
  const auto hasRun = [&](const analysis::Action& action) {
    return !trace.at(Entry::Kind::Action, action.at).empty();
  };

  const Listeners listeners(actions);
  Graph graph;
  for (const analysis::Action* action : actions) {
    const Graph::Node from = nodeOf(*action);
    if (!action->event.empty() && !action->conditions.empty())
      graph.add({"ellipse", action->event}, from, "if", hasRun(*action));
    for (const analysis::Command& command : action->commands) {
      const bool taken = !trace.at(Entry::Kind::Command, command.at).empty();
      const auto link = [&](const Graph::Node& to) {
        graph.add(from, to, command.words.front(), taken);
      };
      switch (command.op) {
        case Op::Trigger: link({"ellipse", cat(command.subject())}); break;
        case Op::MountAll:
          if (std::ranges::count(command.words, "--early") == 0) link({"ellipse", "nonencrypted"});
          break;
        case Op::ClassStart: link({"folder", cat("class ", command.subject())}); break;
        case Op::Start:
        case Op::Restart:
        case Op::ExecStart: link(serviceNode(command.subject())); break;
        case Op::Setprop:
          for (const analysis::Action* listener : listeners.of(command))
            graph.add(from, nodeOf(*listener), "setprop", taken && hasRun(*listener));
          break;
        default: break;
      }
    }
  }
  for (const analysis::RestartEdge& edge : analysis::restartGraphOf(run))
    graph.add(serviceNode(edge.from), serviceNode(edge.to),
              "onrestart " + edge.command->words.front(), edge.taken);
  return graph.text();
}

}  // namespace rc::report

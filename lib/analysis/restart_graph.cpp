#include "analysis/restart_graph.h"

namespace rc::analysis {
namespace {

using Kind = Entry::Kind;
using language::Op;

/// A class whose members all restart it has the square of their number.
constexpr size_t kMostEdges = 100'000;

/// Services by the names with which a command can reach them.
class Targets {
 public:
  void add(const Service& service, bool hasRun) {
    add(byName_[service.name], service);
    for (const std::string& name : service.interfaces) add(byInterface_[name], service);
    if (!hasRun) return;
    for (const std::string& name : service.classes) add(byClass_[name], service);
  }

  std::span<const Service* const> of(const Command& command) {
    const std::string subject(command.subject());
    switch (command.op) {
      case Op::Start:
      case Op::Stop:
      case Op::Restart:
      case Op::ExecStart: return byName_[subject];
      case Op::InterfaceStart:
      case Op::InterfaceStop:
      case Op::InterfaceRestart: return byInterface_[subject];
      case Op::ClassStart:
      case Op::ClassStop:
      case Op::ClassReset:
      case Op::ClassRestart: return byClass_[subject];
      default: return {};
    }
  }

 private:
  using Services = std::vector<const Service*>;

  static void add(Services& services, const Service& service) {
    if (services.empty() || services.back() != &service) services.push_back(&service);
  }

  StringMap<Services> byName_;
  StringMap<Services> byInterface_;
  StringMap<Services> byClass_;
};

}  // namespace

std::vector<RestartEdge> restartGraphOf(const Run& run) {
  std::vector<const Service*> services;
  Targets targets;
  for (const Service& service : run.scripts().services()) {
    if (run.scripts().standing(service.name) != &service) continue;
    services.push_back(&service);
    targets.add(service, !run.recording().named(Kind::Spawn, service.name).empty());
  }
  std::vector<RestartEdge> edges;
  for (const Service* from : services) {
    for (const Command& command : from->onrestart) {
      const bool taken = !run.recording().at(Kind::Command, command.at).empty();
      for (const Service* to : targets.of(command)) {
        if (edges.size() == kMostEdges) return edges;
        edges.push_back({from->name, to->name, &command, taken});
      }
    }
  }
  return edges;
}

}  // namespace rc::analysis

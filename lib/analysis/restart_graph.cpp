#include "analysis/restart_graph.h"

#include <algorithm>

namespace rc::analysis {
namespace {

using Kind = Entry::Kind;
using language::Op;

bool actsOn(const Run& run, const Command& command, const Service& service) {
  switch (command.op) {
    case Op::Start:
    case Op::Stop:
    case Op::Restart:
    case Op::ExecStart: return command.subject() == service.name;
    case Op::InterfaceStart:
    case Op::InterfaceStop:
    case Op::InterfaceRestart: return std::ranges::count(service.interfaces, command.subject()) > 0;
    case Op::ClassStart:
    case Op::ClassStop:
    case Op::ClassReset:
    case Op::ClassRestart:
      return std::ranges::count(service.classes, command.subject()) > 0 &&
             !run.recording().named(Kind::Spawn, service.name).empty();
    default: return false;
  }
}

}  // namespace

std::vector<RestartEdge> restartGraphOf(const Run& run) {
  std::vector<const Service*> services;
  for (const Service& service : run.scripts().services()) {
    if (run.scripts().standing(service.name) == &service) services.push_back(&service);
  }
  std::vector<RestartEdge> edges;
  for (const Service* from : services) {
    for (const Command& command : from->onrestart) {
      const bool taken = !run.recording().at(Kind::Command, command.at).empty();
      for (const Service* to : services) {
        if (actsOn(run, command, *to)) edges.push_back({from->name, to->name, &command, taken});
      }
    }
  }
  return edges;
}

}  // namespace rc::analysis

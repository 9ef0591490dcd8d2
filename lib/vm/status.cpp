#include "vm/status.h"

#include <llvm/Support/FormatVariadic.h>

#include "support/json.h"
#include "vm/machine.h"

namespace rc::vm {
namespace {

std::string placeOf(bytecode::Origin at) {
  return at.path.empty() ? "" : cat(" (", printable(at.text()), ')');
}

std::string_view stateOf(const Service& service) {
  if (service.isRunning())
    return service.disabled || service.reset || service.killDeadline ? "stopping" : "running";
  if (service.restarting) return "restarting";
  return service.disabled ? "disabled" : "stopped";
}

std::string definitionOf(const Service& service) {
  return service.definition ? service.definition->origin().text() : "";
}

}  // namespace

std::string describeQueue(const Machine& machine) {
  if (const auto& wait = machine.interpreter().fileWait()) {
    return cat("the queue waits for the file ", quote(wait->path), placeOf(wait->at));
  }
  if (const auto& wait = machine.interpreter().propertyWait()) {
    return cat("the queue waits for property ", quote(wait->setting.name), " to be ",
               quote(wait->setting.value), placeOf(wait->at));
  }
  if (const auto at = machine.interpreter().errandPlace())
    return cat("the queue waits for a command to finish", placeOf(*at));
  if (const Service* holder = machine.supervisor().queueHolder()) {
    return cat("the queue waits for ", quote(holder->name), " to exit");
  }
  return machine.queueLength() == 0 ? "the queue is empty" : "the queue is running";
}

std::string statusText(const Machine& machine) {
  constexpr const char* kRow = "{0,-10} {1,7}  {2,-32} {3}\n";
  std::string text =
      cat(machine.isShuttingDown() ? "shutting down; " : "", describeQueue(machine), "\n\n");
  text += llvm::formatv(kRow, "STATE", "PID", "SERVICE", "DEFINED AT");
  for (const auto& [number, service] : machine.supervisor().services()) {
    text += llvm::formatv(kRow, std::string(stateOf(service)),
                          service.pid ? cat(static_cast<int>(*service.pid)) : "-",
                          printable(service.name), printable(definitionOf(service)));
  }
  return text;
}

std::string statusJson(const Machine& machine) {
  llvm::json::Array services;
  for (const auto& [number, service] : machine.supervisor().services()) {
    llvm::json::Object entry{{"name", jsonText(service.name)},
                             {"state", jsonText(stateOf(service))}};
    if (service.pid) entry["pid"] = static_cast<int>(*service.pid);
    if (service.definition) entry["at"] = jsonText(definitionOf(service));
    services.push_back(std::move(entry));
  }
  const llvm::json::Value status =
      llvm::json::Object{{"queue", jsonText(describeQueue(machine))},
                         {"queued", static_cast<int64_t>(machine.queueLength())},
                         {"shutting_down", machine.isShuttingDown()},
                         {"services", std::move(services)}};
  return llvm::formatv("{0}\n", status);
}

}  // namespace rc::vm

#include "sim/daemons.h"

#include <algorithm>

namespace rc::sim {
namespace {

struct Row {
  std::string_view program;   ///< The file's name, without a 32 or 64 at its end.
  std::string_view argument;  ///< One that it must have; "-" means it must have none.
  int milliseconds;
  std::string_view name;
  std::string_view value;
};

// The times only give a plausible order.
// clang-format off
constexpr Row kBehaviours[] = {
    {"ueventd",          "",                      200,   "ro.cold_boot_done",         "true"},
    {"logd",             "",                      20,    "logd.ready",                "true"},
    {"servicemanager",   "",                      20,    "servicemanager.ready",      "true"},
    {"hwservicemanager", "",                      20,    "hwservicemanager.ready",    "true"},
    {"apexd",            "-",                     10,    "apexd.status",              "starting"},
    {"apexd",            "-",                     300,   "apexd.status",              "activated"},
    {"apexd",            "--snapshotde",          50,    "apexd.status",              "ready"},
    {"keystore2",        "",                      100,   "keystore.module_hash.sent", "true"},
    {"odsign",           "",                      100,   "odsign.key.done",           "1"},
    {"odsign",           "",                      200,   "odsign.verification.done",  "1"},
    {"bpfloader",        "",                      100,   "bpf.progs_loaded",          "1"},
    {"netbpfload",       "",                      100,   "bpf.progs_loaded",          "1"},
    {"traced",           "",                      50,    "sys.trace.traced_started",  "1"},
    {"app_process",      "--start-system-server", 9000,  "service.bootanim.exit",     "1"},
    {"app_process",      "--start-system-server", 10000, "sys.boot_completed",        "1"},
    {"app_process",      "--start-system-server", 10000, "dev.bootcomplete",          "1"},
};
// clang-format on

std::string_view programOf(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  if (path.ends_with("32") || path.ends_with("64")) path.remove_suffix(2);
  return path;
}

bool matches(const Row& row, std::span<const std::string> command) {
  if (row.program != programOf(command.front())) return false;
  if (row.argument == "-") return command.size() == 1;
  return row.argument.empty() || std::ranges::find(command, row.argument) != command.end();
}

}  // namespace

std::vector<Effect> effectsOf(std::span<const std::string> command) {
  std::vector<Effect> effects;
  for (const Row& row : kBehaviours) {
    if (!matches(row, command)) continue;
    effects.push_back({std::chrono::milliseconds(row.milliseconds),
                       {std::string(row.name), std::string(row.value)}});
  }
  return effects;
}

}  // namespace rc::sim

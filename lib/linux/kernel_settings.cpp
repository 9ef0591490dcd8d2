#include "linux/kernel_settings.h"

#include <sys/utsname.h>

#include <algorithm>
#include <cstdlib>

#include "property/boot_settings.h"
#include "property/generation.h"
#include "support/files.h"
#include "support/paths.h"
#include "vm/boot.h"

namespace rc::os {
namespace {

using Settings = std::vector<property::Setting>;

Settings commandLineIn(const std::string& proc) {
  return property::parseKernelCommandLine(readFile(proc + "/cmdline").value_or(""));
}

bool names(const Settings& settings, std::string_view name) {
  return std::ranges::count(settings, name, &property::Setting::name) > 0;
}

/// The emulator says `qemu=1`, and then every parameter is a property.
void addEmulatorParameters(const language::Dialect& dialect, const std::string& proc,
                           Settings& settings) {
  const Settings parameters = commandLineIn(proc);
  if (!names(parameters, "qemu")) return;
  for (const auto& [key, value] : parameters) {
    std::string name = "ro.kernel." + key;
    if (!value.empty() && name.size() <= property::Generation{dialect.api}.longestName())
      settings.push_back({std::move(name), value});
  }
}

/// Kernels for 32-bit ARM name the board there, in lines such as `Hardware : Goldfish`.
void addBoard(const std::string& proc, Settings& settings) {
  const std::string cpuinfo = readFile(proc + "/cpuinfo").value_or("");
  const auto field = [&](std::string_view name) {
    const size_t colon = cpuinfo.find(": ", cpuinfo.find(cat('\n', name)));
    if (colon == kNowhere) return std::string();
    return cat(trim(split(std::string_view(cpuinfo).substr(colon + 2), '\n').front()));
  };
  if (!names(settings, "ro.boot.hardware"))
    settings.push_back({"ro.hardware", lowerCase(join(fields(field("Hardware")), ""))});
  settings.push_back({"ro.revision", cat(std::strtoul(field("Revision").c_str(), nullptr, 16))});
}

void addKernelVersion(Settings& settings) {
  utsname system{};
  if (::uname(&system) != 0) return;
  char* minor = nullptr;
  const long major = std::strtol(system.release, &minor, 10);
  if (*minor == '.')
    settings.push_back({"ro.kernel.version", cat(major, '.', std::strtol(minor + 1, nullptr, 10))});
}

}  // namespace

std::optional<int> statedLevel(const std::string& proc, const Warn& warn) {
  const std::string bootconfig = readFile(proc + "/bootconfig").value_or("");
  for (const Settings& source : {commandLineIn(proc), property::parseBootconfig(bootconfig)}) {
    const auto stated = std::ranges::find(source, vm::kLevelParameter, &property::Setting::name);
    if (stated == source.end()) continue;
    const auto level = language::parseApi(stated->value);
    if (level) return *level;
    warn(cat("ignoring ", vm::kLevelParameter, ": ", level.error().message));
  }
  return std::nullopt;
}

Settings kernelSettings(const language::Dialect& dialect, const std::vector<std::string>& arguments,
                        const std::string& proc) {
  Settings settings = property::readBootSettings(arguments, proc, dialect.api);
  if (dialect.readsHardwareFromCpuinfo() && exists(proc + "/cpuinfo")) addBoard(proc, settings);
  if (dialect.publishesEmulatorParameters()) {
    addEmulatorParameters(dialect, proc, settings);
  } else {
    addKernelVersion(settings);
  }
  if (dialect.publishesPageSize())
    settings.push_back({"ro.boot.hardware.cpu.pagesize", cat(::getpagesize())});
  return settings;
}

}  // namespace rc::os

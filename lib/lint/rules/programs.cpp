// The programs that services and `exec` run.

#include <fcntl.h>

#include <unordered_set>

#include "lint/rules/common.h"
#include "lint/shell_script.h"

namespace rc::lint::rules {
namespace {

void checkNotAbsolute(const Project& project, Reporter& report) {
  for (const Launch& launch : launchesOf(project)) {
    const std::string_view program = launch.program;
    if (mayExpand(program) && launch.service && !project.dialect().expandsServiceProgram()) {
      report(launch.at, "before API 36 init does not expand a service's program, so it is not ",
             "found: write the path out");
    } else if (program.starts_with('/') || program.starts_with('$')) {
      continue;
    } else if (contains(program, "/") &&
               isOneOf(image::topDirectory(program), {"apex", "bin", "odm", "product", "sbin",
                                                      "system", "system_ext", "vendor"})) {
      report(launch.at, "this works only because init runs in /: start the path with /")
          .as(Severity::Note)
          .suggest({launch.at.range.begin, launch.at.range.begin}, "/");
    } else if (!launch.service && (program.starts_with("u:") || program == "-")) {
      report(launch.at, "without a -- before the program, init takes this word for the program, ",
             "and the command fails");
    } else if (!project.device().findFile(image::canonicalPath(program))) {
      report(launch.at, "init does not search a PATH, so it does not find ", quote(program),
             ": write the program's whole path");
    }
  }
}

constexpr Rule kProgramNotAbsolute{
    "program-not-absolute",
    Severity::Warning,
    "A program is not given by its whole path.",
    "Init searches no PATH, and before API 36 does not expand properties in a service's program.",
    "on boot\n    exec - system system -- sweep",
    "on boot\n    exec - system system -- /vendor/bin/sweep",
    checkNotAbsolute,
    true};

/// Init needs only the definition to be there for a service that is to be switched off.
bool isStub(const Launch& launch) {
  return holdsAny(launch.program, {"/dev/null", "nonexist", "non_exist", "dummy", "/false"}) ||
         (launch.service && launch.service->option(Op::Override) &&
          launch.service->option(Op::Disabled));
}

void checkMissingExecutable(const Project& project, Reporter& report) {
  if (project.subject().kind == Subject::Kind::File) return;
  const Device& device = project.device();
  const std::vector<std::string_view> classes = startedClasses(project);
  for (const Launch& launch : launchesOf(project)) {
    if (!project.isInBoot(*launch.script) || !launch.program.starts_with('/')) continue;
    if (mayExpand(launch.program) || isStub(launch)) continue;
    // An APEX replaces an updatable service.
    if (launch.service &&
        (project.discards(*launch.service) || launch.service->option(Op::Updatable)))
      continue;
    const std::string path = image::canonicalPath(launch.program);
    if (device.findFile(path) || project.subject().root.has(path)) continue;

    const std::string partition = cat('/', image::topDirectory(path));
    const image::InstalledFile* moved = device.findNamesake(path);
    if (moved && !contains(moved->devicePath, "bin/")) moved = nullptr;
    if (project.isImage()) {
      if (partition == "/apex" || !device.hasFilesIn(partition + "/bin")) continue;
    } else if (!moved || moved->variants.empty() || !isWithin(moved->devicePath, partition)) {
      continue;  // Any other repository of the build may supply it.
    }
    // Images keep many scripts for hardware and debug tools that they leave out.
    const bool isStarted = launch.service ? startsInEveryBoot(project, *launch.service, classes)
                                          : runsInEveryBoot(project, *launch.command);
    report(launch.at, "there is no ", quote(path), ", so ",
           launch.service ? "init cannot start the service" : "the command fails",
           moved ? cat("; did you mean ", quote(moved->devicePath), '?')
                 : ": install the program, or remove this")
        .noteIf(!moved && !isStarted);
  }
}

constexpr Rule kMissingExecutable{
    "missing-executable",
    Severity::Warning,
    "A program is not in the image.",
    "Init disables the service, and from API 28 a plain `start` hides why. Only partitions whose "
    "programs are present are checked. In a source tree, only a program that the tree or its blob "
    "list installs in another folder is reported. One that an ordinary boot does not run is a "
    "note.",
    R"(--- vendor/etc/init/modemd.rc
service vendor.modemd /vendor/bin/modemd
    class main
--- vendor/bin/hw/modemd)",
    R"(--- vendor/etc/init/modemd.rc
service vendor.modemd /vendor/bin/hw/modemd
    class main
--- vendor/bin/hw/modemd)",
    checkMissingExecutable};

bool runsOnce(const ServiceEntry& service, const Device& device) {
  auto words = service.service->command();
  std::string_view name = baseName(words.front().text);
  if (name == "logwrapper" && words.size() > 1) {
    words = words.subspan(1);
    name = baseName(words.front().text);
  }
  // `cat /proc/kmsg` and its like are daemons.
  if (isShortLivedTool(name))
    return !isOneOf(name, {"awk", "cat", "dd", "grep", "sed", "head", "cp"});
  const bool isShell = name == "sh" && words.size() > 1;
  if (isShell && words[1].text == "-c") return words.size() > 2 && surelyEnds(words[2].text);

  const auto* file = device.findFile(image::canonicalPath(words[isShell ? 1 : 0].text));
  if (!file || file->hostPath.empty()) return false;
  constexpr size_t kLongestScript = 1 << 20;
  const auto fd = openFile(file->hostPath, O_RDONLY | O_NONBLOCK);
  const std::string text = fd ? readAll(fd->get(), kLongestScript).value_or("") : "";
  const std::string_view first = trim(std::string_view(text).substr(0, text.find('\n')));
  const bool isScript = first.starts_with("#!") ? contains(first, "/sh") : isShell && !text.empty();
  return isScript && surelyEnds(text);
}

void checkMissingOneshot(const Project& project, Reporter& report) {
  std::unordered_set<std::string_view> endedByScripts;
  for (const Op op : {Op::ExecStart, Op::Stop}) {
    for (const Line& line : project.index().lines(op)) endedByScripts.insert(line[1]);
  }
  for (const ServiceEntry& service : project.index().services()) {
    if (service.option(Op::Oneshot) || service.option(Op::RestartPeriod)) continue;
    if (!runsOnce(service, project.device())) continue;
    if (endedByScripts.contains(service.name()) || project.discards(service)) continue;
    report(service.at(1), "this service does its work and exits, so init starts it again every 5 ",
           "seconds for ever: add 'oneshot'");
  }
}

constexpr Rule kMissingOneshot{
    "missing-oneshot",
    Severity::Warning,
    "A service that runs once is not `oneshot`.",
    "Init restarts it every 5 seconds for as long as the device is on. This is decided for tools "
    "such as `setprop`, and for shell scripts that have no open loop and run only such tools.",
    R"(--- vendor/etc/init/tidy.rc
service vendor.tidy /vendor/bin/tidy.sh
    class main
--- vendor/bin/tidy.sh
#!/vendor/bin/sh
rm -f /data/vendor/logs/*)",
    R"(--- vendor/etc/init/tidy.rc
service vendor.tidy /vendor/bin/tidy.sh
    class main
    oneshot
--- vendor/bin/tidy.sh
#!/vendor/bin/sh
rm -f /data/vendor/logs/*)",
    checkMissingOneshot};

}  // namespace

std::vector<Rule> programs() { return {kProgramNotAbsolute, kMissingExecutable, kMissingOneshot}; }

}  // namespace rc::lint::rules

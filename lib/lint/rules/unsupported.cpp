#include "language/unsupported.h"

#include "cgroups/task_profiles.h"
#include "language/service_config.h"
#include "lint/rules/common.h"
#include "storage/shortfalls.h"

namespace rc::lint::rules {
namespace {

bool mayRun(const Line& line) { return line.script->presence != Script::Presence::Never; }

void checkCommandSupport(const Project& project, Reporter& report) {
  for (const language::Keyword& keyword : language::allKeywords()) {
    for (const Line& line : project.index().lines(keyword.op)) {
      std::vector<std::string_view> words;
      for (const syntax::Word& word : line.instruction->words()) words.push_back(word.text);
      const auto supported = language::checkSupport(line.op(), {words, line.instruction->operands});
      if (!supported && mayRun(line)) report(line.at(0), supported.error().message);
    }
  }
}

constexpr Rule kUnsupportedCommand{
    .name = "unsupported-command",
    .severity = Severity::Warning,
    .summary = "rcexec cannot carry out a command.",
    .explanation = "The command does nothing but log its failure, and the boot goes on.",
    .bad = "on post-fs-data\n    setprop sys.powerctl reboot,userspace",
    .good = "on post-fs-data\n    setprop sys.powerctl reboot",
    .check = checkCommandSupport,
    .aboutRcexec = true};

void checkProfileSupport(const Project& project, Reporter& report) {
  const auto profiles = cgroups::TaskProfiles::read(
      project.subject().root, project.device().properties.get("ro.product.first_api_level"),
      [](const std::string&) {});
  const auto checkWord = [&](const Line& line, size_t word) {
    const std::vector<std::string_view> words = {line[0], line[word]};
    language::ServiceConfig config;
    std::ignore = config.apply(line.op(), {words, {}}, project.dialect());
    for (const std::string& name : config.process.taskProfiles) {
      const auto actions = profiles.actionsOf(name);
      if (!actions) continue;  // Android cannot apply it either.
      for (const cgroups::TaskProfiles::Action& action : *actions) {
        if (const auto supported = cgroups::TaskProfiles::checkSupport(action); !supported) {
          report(line.at(word), "task profile ", quote(name), ": ", supported.error().message,
                 ", so ", quote(line.service->name()), " runs without it");
        }
      }
    }
  };
  for (const Op op : {Op::TaskProfiles, Op::Writepid}) {
    for (const Line& line : project.index().lines(op)) {
      if (!mayRun(line) || project.discards(*line.service)) continue;
      for (size_t word = 1; word < line.size(); ++word) checkWord(line, word);
    }
  }
}

constexpr Rule kUnsupportedTaskProfile{
    .name = "unsupported-task-profile",
    .severity = Severity::Warning,
    .summary = "rcexec cannot carry out an action of a service's task profile.",
    .explanation = "The service starts, with the profile's other actions applied.",
    .bad = R"(--- system/etc/task_profiles.json
{"Profiles": [{"Name": "Urgent", "Actions": [{"Name": "SetSchedulerPolicy"}]}]}
--- system/etc/init/audio.rc
service audio /system/bin/audio
    task_profiles Urgent)",
    .good = R"(--- system/etc/task_profiles.json
{"Profiles": [{"Name": "Urgent", "Actions": [{"Name": "SetSchedulerPolicy"}]}]}
--- system/etc/init/audio.rc
service audio /system/bin/audio
    priority -20)",
    .check = checkProfileSupport,
    .aboutRcexec = true};

/// Where a flag stands in a line of an fstab.
std::string_view flagIn(std::string_view line, std::string_view flag) {
  for (const std::string_view word : split(fields(line)[4], ',')) {
    if (word.substr(0, word.find('=')) == flag) return word;
  }
  return line;
}

/// Those that remain if Android's first stage runs before rcexec.
std::vector<storage::Shortfall> unavoidableOf(const storage::Entry& entry,
                                              const storage::Level& level) {
  // Until then Android's init is one program, and rcexec takes the place of all of it.
  constexpr int kFirstApiWithSeparateFirstStage = 29;
  if (level.api < kFirstApiWithSeparateFirstStage)
    return storage::shortfallsOf(entry, level, storage::FirstStage::Own);
  if (entry.has("first_stage_mount") && !entry.has("formattable")) return {};
  return storage::shortfallsOf(entry, level, storage::FirstStage::Stock);
}

std::string outcomeOf(const storage::Entry& entry, bool isLost) {
  const std::string name = quote(entry.holdsFileSystem() ? entry.mountPoint : entry.device);
  const bool endsBoot =
      entry.has("first_stage_mount") && !entry.has("formattable") && !entry.mayFail();
  if (!isLost) return name + " is used without it";
  return cat(name, " is not mounted", endsBoot ? " and the boot ends" : "");
}

void checkEntrySupport(const SourceFile& file, std::string_view line, const storage::Entry& entry,
                       const storage::Level& level, Reporter& report) {
  using storage::Shortfall;
  const auto unavoidable = unavoidableOf(entry, level);
  for (const Shortfall& lack : storage::shortfallsOf(entry, level, storage::FirstStage::Own)) {
    const bool isAvoidable = std::ranges::count(unavoidable, lack.flag, &Shortfall::flag) == 0;
    const bool isLost = lack.effect == Shortfall::Effect::NotMounted;
    std::string message =
        cat(quote(lack.flag), " is not supported: ", lack.reason, ", so ", outcomeOf(entry, isLost),
            isAvoidable ? ", unless Android's first stage is kept" : "");
    report.inLine(file, line, flagIn(line, lack.flag), std::move(message))
        .as(isLost && !entry.mayFail() ? Severity::Error : Severity::Warning)
        .noteIf(isAvoidable);
  }
}

void checkFstabSupport(const Project& project, Reporter& report) {
  const auto level = storage::Level::of(project.api(), project.device().properties);
  for (const auto& file : project.device().fstabs) {
    for (const std::string_view line : split(file->text(), '\n')) {
      if (const auto entries = storage::parseFstab(line, file->path(), "_a"))
        checkEntrySupport(*file, trim(line), entries->front(), level, report);
    }
  }
}

constexpr Rule kUnsupportedFstabEntry{
    .name = "unsupported-fstab-entry",
    .severity = Severity::Error,
    .summary = "rcexec cannot carry out a flag of an fstab.",
    .explanation =
        "It is an error if an entry without `nofail` will not be mounted, and otherwise a warning. "
        "What works once Android's own first stage has run is a note.",
    .bad = R"(--- system/etc/init/oem.rc
on fs
    mount_all /vendor/etc/fstab.board
--- vendor/etc/fstab.board
/dev/block/by-name/oem /oem ext4 ro wait,avb)",
    .good = R"(--- system/etc/init/oem.rc
on fs
    mount_all /vendor/etc/fstab.board
--- vendor/etc/fstab.board
/dev/block/by-name/oem /oem ext4 ro wait)",
    .check = checkFstabSupport,
    .aboutRcexec = true};

}  // namespace

std::vector<Rule> unsupported() {
  return {kUnsupportedCommand, kUnsupportedFstabEntry, kUnsupportedTaskProfile};
}

}  // namespace rc::lint::rules

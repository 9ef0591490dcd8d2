// Imports and the files that they should reach.

#include <unordered_set>

#include "lint/load_order.h"
#include "lint/rules/common.h"

namespace rc::lint::rules {
namespace {

struct Import {
  const Script* importer;
  std::string_view word;
  std::string path;
  Place at;
};

/// Calls `visit` with each import of the boot whose path is known.
template <typename Visitor>
void forEachImport(const Project& project, Visitor visit) {
  if (project.subject().kind == Subject::Kind::File) return;
  for (const Script& script : project.scripts()) {
    if (!project.isInBoot(script)) continue;
    for (const language::Import& import : script.checked().imports) {
      const Place place{&script.file(), &import.section->header, import.path().range};
      const auto path = resolveImport(import.path().text, project.device());
      if (path) visit(Import{&script, import.path().text, *path, place});
    }
  }
}

bool isAbsent(const Project& project, const std::string& path) {
  return !project.device().findFile(path) && !project.device().hasFilesIn(path) &&
         !project.subject().root.has(path);
}

/// Finds scripts by what an import can tell of them.
class ScriptFinder {
 public:
  explicit ScriptFinder(const Project& project) : project_(project) {
    for (const Script& script : project.scripts()) {
      if (script.installed->variants.empty())
        uninstalled_[baseName(script.file().path())] = &script;
      if (script.presence != Script::Presence::Loaded) notLoaded_.insert(script.installed);
    }
  }

  bool isNotLoaded(const image::InstalledFile* script) const { return notLoaded_.contains(script); }

  /// The source of an imported script, if the tree has it and all of its makefiles leave it out.
  const Script* findUninstalled(std::string_view path) const {
    const image::BuildRules& build = project_.subject().build;
    const std::string_view name = baseName(path);
    if (!build.hasMakefiles || build.isShared || build.hasUnreadCopies ||
        build.otherPackages.contains(name) || project_.device().installsFileNamed(name))
      return nullptr;
    const auto found = uninstalled_.find(name);
    return found == uninstalled_.end() ? nullptr : found->second;
  }

 private:
  const Project& project_;
  std::unordered_map<std::string_view, const Script*> uninstalled_;
  std::unordered_set<const image::InstalledFile*> notLoaded_;
};

void checkMissingImport(const Project& project, Reporter& report) {
  const Device& device = project.device();
  const ScriptFinder scripts(project);
  NearNames near;
  for (const Script& script : project.scripts()) near.add(script.devicePath());

  forEachImport(project, [&](const Import& import) {
    const auto& [importer, word, path, place] = import;
    if (image::PlatformFacts::levelsOf(Fact::Import, word)) return;
    const std::string lead = cat("there is no ", quote(path), ", so init goes on without it");
    if (const Script* source = scripts.findUninstalled(path);
        source && importer->presence == Script::Presence::Loaded) {
      report(place, lead, ": no makefile installs ", quote(source->file().path()));
      return;
    }
    const bool isInRoot = parentOf(path).empty();
    const bool isAtHand =
        isInRoot ? project.isWhole() : device.hasFilesIn(cat('/', image::topDirectory(path)));
    const bool isOnOwnPartition = !isInRoot && !isWithinAny(path, {"/odm", "/system", "/vendor"});
    if (!isAbsent(project, path) || (isOnOwnPartition && !isAtHand)) return;
    const image::InstalledFile* moved = device.findNamesake(path);
    if (moved && (!project.isTree() || project.subject().build.hasMakefiles) && !mayExpand(word)) {
      // Scripts that serve several layouts import from each place, and init reads etc/init itself.
      const bool isLost = scripts.isNotLoaded(moved) && !moved->variants.empty();
      report(place, lead, ": it is installed as ", quote(moved->devicePath)).noteIf(!isLost);
    } else if (const auto meant = near.find(path)) {
      report(place, lead, "; did you mean ", quote(*meant), '?');
    } else if (project.isImage() && isAtHand) {
      const bool isOptional = mayExpand(word) || !path.ends_with(".rc") ||
                              holdsAny(path, {"debug", "diag", ".eng", "_eng", "test"});
      report(place, lead, ": install the file, or remove this line").noteIf(isOptional);
    }
  });
}

constexpr Rule kMissingImport{
    language::rule::kMissingImport,
    Severity::Warning,
    "An imported file is not there.",
    "Init logs one line and goes on. A relative path starts at /, and not at the importing script. "
    "In a source tree, only a file that the tree leaves uninstalled, or installs under another "
    "path or a similar name is "
    "reported, since other repositories install scripts too.",
    R"(--- vendor/etc/init/hw/init.board.rc
import init.board.usb.rc
--- vendor/etc/init/hw/init.board.usb.rc
on boot
    start adbd)",
    R"(--- vendor/etc/init/hw/init.board.rc
import /vendor/etc/init/hw/init.board.usb.rc
--- vendor/etc/init/hw/init.board.usb.rc
on boot
    start adbd)",
    checkMissingImport};

/// Whether a script that is not at hand could hold the import that seems to be missing.
bool mayHaveUnseenImporter(const Project& project) {
  if (project.isImage()) return false;
  const auto isBoardScript = [](std::string_view path) { return contains(path, "/etc/init/hw/"); };
  bool unseen = std::ranges::none_of(project.scripts(), [&](const Script& script) {
    return script.presence == Script::Presence::Loaded && isBoardScript(script.devicePath());
  });
  for (const image::InstalledFile& file : project.subject().inventory.installed) {
    unseen |= file.hostPath.empty() && isBoardScript(file.devicePath);
  }
  forEachImport(project, [&](const Import& import) {
    const std::string& path = import.path;
    unseen |=
        isAbsent(project, path) && isBoardScript(path) && !project.device().findNamesake(path);
  });
  return unseen || !project.subject().build.hasMakefiles;
}

void checkUnimported(const Project& project, Reporter& report) {
  if (mayHaveUnseenImporter(project)) return;
  for (const Script& script : project.scripts()) {
    const auto& sections = script.source->syntax.sections;
    if (script.presence != Script::Presence::Never || sections.empty()) continue;
    const syntax::Statement& first = sections.front().header;
    report({&script.file(), &first, first.range()}, "nothing imports ", quote(script.devicePath()),
           " and init does not look in that folder, so it is never read: import it, or remove it");
  }
}

constexpr Rule kUnimportedFile{
    "unimported-file",
    Severity::Warning,
    "An installed script is never read.",
    "Init reads the files in each partition's etc/init, but not those in hw/ or any other folder "
    "below it. A file that `init.${ro.hardware}.rc` could mean counts as imported, and so does one "
    "that could be the first script of another boot mode.",
    R"(--- vendor/etc/init/hw/init.board.rc
on boot
    start adbd
--- vendor/etc/init/hw/init.board.panel.rc
on boot
    write /sys/class/panel/profile natural)",
    R"(--- vendor/etc/init/hw/init.board.rc
import /vendor/etc/init/hw/init.board.panel.rc
--- vendor/etc/init/hw/init.board.panel.rc
on boot
    write /sys/class/panel/profile natural)",
    checkUnimported};

void checkUnreadable(const Project& project, Reporter& report) {
  forEachImport(project, [&](const Import& import) {
    const auto& [importer, word, path, place] = import;
    const auto found = project.subject().root.find(path, image::Root::LastLink::Keep);
    if (!found && found.error().code == ELOOP)
      report(place, "the symbolic links on the way to ", quote(path), " form a loop");
    if (!found || found->kind == FileKind::Regular || found->kind == FileKind::Directory) return;
    report(place, image::readFound(*found).error().message, ": import the file itself");
  });
}

constexpr Rule kUnreadableScript{
    language::rule::kUnreadableScript,
    Severity::Error,
    "An import names a link, or no regular file.",
    "Init opens scripts without following a final symbolic link, and goes on without them.",
    R"(--- vendor/etc/init/board.rc
import /vendor/etc/usb.rc
--- vendor/etc/usb.rc -> usb-v2.rc
--- vendor/etc/usb-v2.rc)",
    R"(--- vendor/etc/init/board.rc
import /vendor/etc/usb-v2.rc
--- vendor/etc/usb-v2.rc)",
    checkUnreadable};

void checkDuplicateImport(const Project& project, Reporter& report) {
  if (project.isTree() && !project.subject().build.hasMakefiles) return;
  const auto directories = image::scriptDirectories(project.dialect());
  std::map<std::string, Place> seen;
  const SourceFile* current = nullptr;
  forEachImport(project, [&](const Import& import) {
    const auto& [importer, word, path, place] = import;
    if (std::exchange(current, place.file) != place.file) seen.clear();
    const image::InstalledFile* file = project.device().findFile(path);
    if (!file || file->variants.empty()) return;
    constexpr std::string_view kEffect = ", so its actions run twice: remove this line";
    if (project.api() >= 26 && std::ranges::count(directories, parentOf(path)) > 0) {
      report(place, "init also reads this file of its own accord", kEffect);
    } else if (const auto [first, isNew] = seen.emplace(path, place); !isNew) {
      report(place, "this file is imported already", kEffect).see(first->second, "here");
    }
  });
}

constexpr Rule kDuplicateImport{"duplicate-import",
                                Severity::Warning,
                                "A script is read twice.",
                                "Init does not remember what it has read. Each action of the "
                                "script runs twice, and each of its "
                                "services is refused the second time.",
                                R"(--- vendor/etc/init/hw/init.board.rc
import /vendor/etc/init/usb.rc
--- vendor/etc/init/usb.rc
on boot
    start adbd)",
                                R"(--- vendor/etc/init/usb.rc
on boot
    start adbd)",
                                checkDuplicateImport};

}  // namespace

std::vector<Rule> imports() {
  return {kMissingImport, kUnimportedFile, kUnreadableScript, kDuplicateImport};
}

}  // namespace rc::lint::rules

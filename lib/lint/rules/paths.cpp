// The files and directories that commands name.

#include <sys/stat.h>

#include <set>
#include <unordered_set>

#include "lint/rules/common.h"

namespace rc::lint::rules {
namespace {

void checkRelativePath(const Project& project, Reporter& report) {
  const auto check = [&](std::string_view path, const Place& place) {
    if (path.starts_with('/') || path.starts_with('$')) return;
    const bool lacksSlash =
        contains(path, "/") &&
        isOneOf(image::topDirectory(path),
                {"acct", "cache", "config", "d", "data", "dev", "efs", "metadata", "mnt", "odm",
                 "persist", "proc", "product", "storage", "sys", "system", "system_ext", "vendor"});
    if (lacksSlash && !holdsAny(path, {"system/sys/", "system/dev/", "system/proc/"})) {
      report(place, "this works only because init runs in /: start the path with /")
          .as(Severity::Note)
          .suggest({place.range.begin, place.range.begin}, "/");
    } else if (!path.starts_with('.')) {
      report(place, quote(path), " is not a path from /, so this acts on ", quote(cat('/', path)),
             contains(path, "/")   ? ": is a space or a folder missing?"
             : contains(path, ".") ? ": for a property, use setprop or ${name}"
                                   : ": are the arguments in the right order?");
    }
  };
  // Early levels have a command that changes init's directory.
  if (!project.index().lines(Op::Chdir).empty()) return;
  for (const PathUse& use : project.index().paths()) {
    if (use.role != Role::MountsOn || use.path != "none") check(use.path, use.at());
  }
  for (const Op op : {Op::Insmod, Op::Readahead, Op::Writepid}) {
    for (const Line& line : project.index().lines(op)) {
      const size_t word = line[1] == "-f" && line.size() > 2 ? 2 : 1;
      check(line[word], line.at(word));
    }
  }
}

constexpr Rule kRelativePath{
    "relative-path",
    Severity::Warning,
    "A path does not start with `/`.",
    "Init runs in /, so a path that only lacks its slash works, and is a note. Otherwise the cause "
    "is mostly a lost space, swapped arguments or a property's name.",
    "on boot\n    chmod 0660 sys/class/touch/wake",
    "on boot\n    chmod 0660 /sys/class/touch/wake",
    checkRelativePath,
    true};

void checkNotSearchable(const Project& project, Reporter& report) {
  std::vector<ModeSetting> closed = modeSettingsOf(project, Op::Mkdir);
  const auto isClosedTo = [](uint32_t bits) { return (bits & 6) != 0 && (bits & 1) == 0; };
  std::erase_if(closed, [&](const ModeSetting& made) {
    return !isClosedTo(made.mode >> 6) && !isClosedTo(made.mode >> 3);
  });
  if (closed.empty()) return;
  std::unordered_set<std::string_view> replaced;
  for (const PathUse& use : project.index().paths()) {
    const bool opens = use.line->op() == Op::Chmod &&
                       (use.line->operand(OperandKind::Mode).value_or(S_IXUSR) & S_IXUSR) != 0;
    if (opens || use.role == Role::MountsOn) replaced.insert(use.path);
  }
  for (const image::FstabEntry& entry : project.device().mounts) replaced.insert(entry.mountPoint);

  for (const auto& [line, mode, word, written] : closed) {
    if (replaced.contains(written.substr(0, written.find_last_not_of('/') + 1))) continue;
    const bool shutsOwnerOut = isClosedTo(mode >> 6);
    const bool isRoots = line->operand(OperandKind::User).value_or(0) == 0 &&
                         line->operand(OperandKind::Group).value_or(0) == 0;
    const bool mayBeMountPoint = isOneOf(parentOf(written), {"", "/mnt", "/storage"});
    const uint32_t mended = mode | ((mode & 0444) >> 2);
    report(line->at(word), "without the x bit, the directory's ", shutsOwnerOut ? "owner" : "group",
           " cannot reach anything in it: write ", octal(mended))
        .suggest(octal(mended))
        .noteIf(isRoots || mayBeMountPoint || !shutsOwnerOut ||
                isWithinAny(written, {"/config", "/sys"}));
  }
}

constexpr Rule kDirectoryNotSearchable{
    "directory-not-searchable",
    Severity::Warning,
    "A directory gets a file's mode, such as 0660.",
    "Opening or making anything in a directory takes its x bit, for all but root. Mount points and "
    "directories that a `chmod` opens later are left out.",
    "on post-fs-data\n    mkdir /data/vendor/dumps 0660 system system",
    "on post-fs-data\n    mkdir /data/vendor/dumps 0770 system system",
    checkNotSearchable};

void checkWorldWritable(const Project& project, Reporter& report) {
  for (const Op op : {Op::Chmod, Op::Mkdir}) {
    for (const auto& [line, mode, word, path] : modeSettingsOf(project, op)) {
      if ((mode & S_IWOTH) == 0 || (mode & S_ISVTX) != 0 || path.ends_with("/trace_marker"))
        continue;
      report(line->at(word), "only SELinux keeps any app from writing to this",
             isWithin(path, "/sys") ? ", and the compatibility tests refuse it under /sys" : "",
             ": give it a group, and the mode ", octal(mode & ~uint32_t{S_IWOTH}));
    }
  }
}

constexpr Rule kWorldWritable{
    "world-writable",
    Severity::Note,
    "Everyone may write to a file or directory.",
    "It is often a shortcut for finding the right group. Sticky directories are left out.",
    "on boot\n    chmod 0666 /sys/class/leds/red/brightness",
    "on boot\n    chmod 0660 /sys/class/leds/red/brightness",
    checkWorldWritable};

void checkReadOnlyPartition(const Project& project, Reporter& report) {
  if (project.isRecovery()) return;
  // These are mounts of their own on most devices, by an fstab that may not be at hand.
  std::set<std::string, std::less<>> writable = {"/vendor/bt_firmware", "/vendor/dsp",
                                                 "/vendor/firmware_mnt", "/vendor/rfs"};
  if (project.device().mounts.empty()) {
    writable.insert({"/vendor/nvcfg", "/vendor/nvdata", "/vendor/persist", "/vendor/protect_f",
                     "/vendor/protect_s"});
  }
  for (const Line& line : project.index().lines(Op::Mount)) {
    const auto flags = line.instruction->words().subspan(4);
    if (std::ranges::count(flags, "ro", &syntax::Word::text) == 0)
      writable.insert(image::canonicalPath(line[3]));
  }
  for (const image::FstabEntry& entry : project.device().mounts) {
    if (entry.writable) writable.insert(entry.mountPoint);
  }

  for (const PathUse& use : project.index().paths()) {
    if (use.role > Role::Removes || parentOf(use.path).empty()) continue;
    if (!isWithinAny(use.path, {"/system", "/system_ext", "/vendor", "/odm", "/product"})) continue;
    const std::string path = image::canonicalPath(use.path);
    std::string_view above = path;
    while (!above.empty() && !writable.contains(above)) above = parentOf(above);
    if (!above.empty()) continue;
    // Before Treble, these are folders of the ramdisk until `fs` mounts over them.
    const Timeline& timeline = project.timeline();
    if (project.api() < 26 && timeline.stageOf(*use.line) &&
        timeline.stageOf(*use.line) <= timeline.stageOf("fs")) {
      continue;
    }
    report(
        use.at(), quote(cat('/', image::topDirectory(use.path))), " is read-only, so this ",
        "changes nothing: do it when the image is built, as config.fs does for modes and owners");
  }
}

constexpr Rule kReadOnlyPartition{
    "read-only-partition",
    Severity::Warning,
    "A command changes a read-only partition.",
    "It fails on every boot. Recovery is left out, and so is a path below a writable mount or on a "
    "partition that a script remounts.",
    "on boot\n    chmod 0750 /vendor/bin/linkctl",
    "on boot\n    chmod 0750 /data/vendor/link",
    checkReadOnlyPartition};

/// The directory above `path` whose encryption policy it inherits.
std::optional<std::string_view> encryptedAncestor(const Project& project, std::string_view path) {
  for (path = parentOf(path); path.size() > std::string_view("/data").size();
       path = parentOf(path)) {
    const auto makers = project.index().makersOf(path);
    const bool encrypts = makers.empty()
                              ? project.platform().detail(Fact::Directory, path) == "encrypted"
                              : makers.front()->operand(OperandKind::Type).value_or(0) != 0;
    if (encrypts) return path;
  }
  return std::nullopt;
}

void checkEncryption(const Project& project, Reporter& report) {
  if (project.api() < 30 || project.isRecovery()) return;
  for (const PathUse& use : project.index().paths()) {
    const Line& line = *use.line;
    if (use.role != Role::MakesDirectory || !use.path.starts_with("/data/")) continue;
    const auto action = line.operand(OperandKind::Type);
    if (action.value_or(0) == static_cast<int64_t>(language::Encryption::None)) continue;
    const size_t word = line[5].starts_with("encryption=") ? 5 : 6;
    if (word >= line.size() || !line[word].starts_with("encryption=")) {
      report(use.at(), "a directory directly in /data should say how it is encrypted: init warns, ",
             "and assumes encryption=Require")
          .as(Severity::Note);
    } else if (const auto ancestor = encryptedAncestor(project, use.path);
               ancestor && !line.operand(OperandKind::Flags).value_or(0)) {
      report(
          line.at(word), "this directory inherits the encryption of ", quote(*ancestor),
          ", and if init cannot set the policy again it reboots into recovery: remove the option")
          .noteIf(*action != static_cast<int64_t>(language::Encryption::Require));
    }
  }
}

constexpr Rule kMkdirEncryption{
    "mkdir-encryption",
    Severity::Warning,
    "`encryption=` is on the wrong directory, or is missing.",
    "It belongs on each directory directly in /data, and on none below an encrypted one. When init "
    "cannot set a policy it reboots into recovery and offers to wipe the device. A missing option "
    "is a note, and so is a nested one that init can recover from.",
    "on post-fs-data\n    mkdir /data/vendor/intro 0750 system system encryption=Require",
    "on post-fs-data\n    mkdir /data/vendor/intro 0750 system system",
    checkEncryption};

}  // namespace

std::vector<Rule> paths() {
  return {kRelativePath, kDirectoryNotSearchable, kWorldWritable, kReadOnlyPartition,
          kMkdirEncryption};
}

}  // namespace rc::lint::rules

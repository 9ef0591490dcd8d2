#include "storage/mount_all.h"

#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <algorithm>

#include "property/client.h"
#include "storage/checkpoints.h"
#include "storage/device_mapper.h"
#include "storage/mount_table.h"
#include "storage/shortfalls.h"
#include "storage/vdc.h"
#include "support/files.h"
#include "support/paths.h"
#include "support/subprocess.h"

namespace rc::storage {
namespace {

/// Puts a path in the place of a label or of the name of a dynamic partition.
Expected<void> locate(Entry& entry) {
  if (entry.has("avb") || entry.has("avb_keys") || entry.has("verify")) {
    if (auto verified = findMapping(cat(baseName(entry.mountPoint), "-verity"))) {
      entry.device = std::move(*verified);
      for (const char* flag : {"avb", "avb_keys", "verify"}) entry.managerFlags.erase(flag);
    }
  }
  RC_TRY(resolveLabel(entry));
  if (entry.has("logical") && !entry.device.starts_with('/'))
    return assign(entry.device, findMapping(entry.device));
  return {};
}

/// The first stage may have mapped files of /data, such as the overlay of `adb remount`. Then only
/// another mapping can share the partition, and vold makes one only for metadata encryption.
Expected<void> wrapIfHeld(Entry& entry) {
  constexpr std::string_view kWrapper = "userdata-wrapper";
  struct stat node {};
  if (entry.mountPoint != "/data" || entry.has("keydirectory") ||
      entry.device.starts_with("/dev/block/dm-") || ::stat(entry.device.c_str(), &node) != 0)
    return {};
  const std::string numbers = cat(major(node.st_rdev), ':', minor(node.st_rdev));
  if (entriesOf(cat("/sys/dev/block/", numbers, "/holders")).empty()) return {};
  if (assign(entry.device, findMapping(kWrapper))) return {};
  const auto size = sizeOfDevice(entry.device);
  RC_TRY(size);
  RC_TRY(assign(entry.device, createMapping(kWrapper, {"linear", *size / 512, numbers + " 0"})));
  return awaitNode(entry.device);
}

/// A process that looks at a new mount keeps it busy for a moment.
Expected<void> unmountSoon(const std::string& point) {
  constexpr int kAttempts = 50;
  for (int tried = 1; ::umount(point.c_str()) != 0; ++tried) {
    if (errno != EBUSY || tried == kAttempts) return failErrno("cannot unmount ", quote(point));
    ::usleep(100'000);
  }
  return {};
}

class Mounter {
 public:
  explicit Mounter(const Context& context) : context_(context), checkpoints_(context) {}

  DataState data() const { return data_; }

  Expected<void> mount(Alternatives alternatives) {
    // The first stage has dealt with these, unless it could do without them.
    if (alternatives.front().has("first_stage_mount")) {
      const auto first =
          std::ranges::find_if(alternatives, [](auto& e) { return e.has("formattable"); });
      if (first == alternatives.end() || isMounted(first->mountPoint)) return {};
      alternatives = {first, alternatives.end()};
    }
    Fstab entries = present(alternatives);
    if (entries.empty()) return {};
    auto done = checkAllowed(entries);
    if (done) done = mountOrRepair(entries, Contents::Keep);
    if (done || !entries.front().mayFail()) return done;
    context_.warn(done.error().message);
    return {};
  }

 private:
  /// An entry whose disk never appears is no failure, as one fstab often serves several boards.
  Fstab present(Alternatives alternatives) const {
    Fstab entries;
    for (Entry entry : alternatives) {
      auto found = locate(entry);
      if (found && entries.empty() && entry.has("wait")) {
        auto appeared = awaitNode(entry.device);
        if (level_.skipsAbsentDisks()) found = std::move(appeared);
      }
      if (found) {
        if (level_.wrapsHeldData()) attempt(wrapIfHeld(entry), context_.warn);
        entries.push_back(std::move(entry));
      } else {
        context_.warn(cat(entry.place, " is skipped: ", found.error().message));
      }
    }
    return entries;
  }

  Expected<void> checkAllowed(Fstab& entries) const {
    for (Entry& entry : entries) {
      entry.managerFlags.erase("first_stage_mount");
      RC_TRY(checkMountable(entry, level_, FirstStage::Stock));
      // Android gives such a system a /data of its own. The fstab's is the installed system's.
      if (entry.mountPoint == "/data" && context_.properties.isTrue("ro.gsid.image_running"))
        return fail(entry.place, ": the /data of a dynamic system update is not supported");
    }
    return {};
  }

  /// `contents` is Discard once the partition has been formatted.
  Expected<void> mountOrRepair(Fstab& entries, Contents contents) {
    Entry& first = entries.front();
    if (const auto begun = checkpoints_.begin(first); !begun)
      return failFrom(begun.error(), first.place, ": cannot begin a checkpoint");
    const bool interrupted = contents == Contents::Keep && wasInterrupted(first);
    const auto mounted = interrupted ? fail(first.place, ": its encryption was interrupted")
                                     : mountOne(entries, context_);
    if (mounted) return encrypt(**mounted, contents);

    const Error& error = mounted.error();
    if (error.code == EBUSY || error.code == EACCES) return Failure(error);
    const bool blank = isBlank(first.device);
    if (first.has("formattable") && (blank || interrupted))
      return contents == Contents::Keep ? format(entries) : Failure(error);
    if (first.diskKeyPlace() && !blank) return standInFor(first);
    if (first.diskKeyPlace() && level_.wipesBlankData()) {
      data_ = DataState::ToBeWiped;
      return {};
    }
    if (!first.encryptsMetadata() || interrupted) return Failure(error);
    data_ = DataState::FileEncrypted;
    return runFor(first, mountThroughVold(first, level_));
  }

  bool wasInterrupted(const Entry& entry) const {
    return level_.formatsAfterInterruption() && entry.encryptsMetadata() &&
           exists(cat(entry.value("keydirectory"), "/in_progress"));
  }

  Expected<void> format(Fstab& entries) {
    Entry& entry = entries.front();
    for (const Shortfall& shortfall : shortfallsOf(entry, level_, FirstStage::Stock)) {
      if (shortfall.flag == "formattable")
        return fail(entry.place, ": ", quote(entry.device), " is blank, and ", shortfall.reason);
    }
    context_.warn(cat(entry.place, ": formatting ", quote(entry.device), " as ", entry.type));
    checkpoints_.abandon(entry);
    if (level_.voldFormats() && entry.encryptsMetadata() && entry.mountPoint == "/data") {
      // Vold reads this to decide whether the new file system gets encryption.
      data_ = DataState::FileEncrypted;
      if (!context_.properties.has("ro.crypto.type"))
        attempt(property::Client().set("ro.crypto.type", "file"), context_.warn);
      const auto done = runFor(entry, encryptThroughVold(entry, Contents::Discard, level_));
      if (attempt(done, context_.warn)) return {};
    }
    if (attempt(makeFileSystem(entry), context_.warn))
      return mountOrRepair(entries, Contents::Discard);
    data_ = DataState::ToBeWiped;
    return {};
  }

  Expected<void> makeFileSystem(const Entry& entry) const {
    const auto size = sizeOfDevice(entry.device);
    RC_TRY(size);
    const auto commands = formatCommands(entry, *size, level_, context_.properties);
    RC_TRY(commands);
    for (const Command& command : *commands) RC_TRY(runFor(entry, command));
    return {};
  }

  /// For an entry that has been mounted as it is.
  Expected<void> encrypt(const Entry& entry, Contents contents) {
    if (needsDiskEncryption(entry)) {
      const bool released = attempt(unmountSoon(entry.mountPoint), context_.warn);
      data_ = released ? DataState::ToBeEncrypted : DataState::Unencrypted;
    } else if (entry.encryptsFiles()) {
      data_ = DataState::FileEncrypted;
      if (!entry.encryptsMetadata()) return {};
      RC_TRY(unmountSoon(entry.mountPoint));
      return runFor(entry, encryptThroughVold(entry, contents, level_));
    } else if (entry.diskKeyPlace()) {
      data_ = DataState::Unencrypted;
    }
    return {};
  }

  /// Recovery and vold leave files that ask for a conversion.
  bool needsDiskEncryption(const Entry& entry) const {
    if (!entry.diskKeyPlace()) return false;
    return entry.has("forceencrypt") || context_.properties.isTrue("ro.vold.forceencryption") ||
           (entry.has("encryptable") && exists(entry.mountPoint + "/misc/vold/convert_fde")) ||
           (entry.has("forcefdeorfbe") && !exists(entry.mountPoint + "/convert_fbe"));
  }

  /// The framework runs on a tmpfs until it has the password.
  Expected<void> standInFor(const Entry& entry) {
    if (::mount("tmpfs", entry.mountPoint.c_str(), "tmpfs", MS_NOATIME | MS_NOSUID | MS_NODEV,
                "size=512m,mode=0771,uid=1000,gid=1000") != 0)
      return failErrno(entry.place, ": cannot mount a tmpfs at ", quote(entry.mountPoint));
    data_ = DataState::Locked;
    return {};
  }

  static Expected<void> runFor(const Entry& entry, const Command& command) {
    const auto done = runOnTerminal(command);
    return done ? done : failFrom(done.error(), entry.place);
  }

  const Context& context_;
  const Level& level_ = context_.level;
  Checkpoints checkpoints_;
  DataState data_ = DataState::NotEncryptable;
};

}  // namespace

Mounted mountAll(Fstab fstab, Phase phase, const Context& context) {
  for (Entry& entry : fstab)
    std::erase_if(entry.managerFlags, [&](auto& flag) { return !context.level.knows(flag.first); });
  Mounter mounter(context);
  std::vector<std::string> problems;
  for (const Alternatives alternatives : entriesFor(fstab, phase, context.level)) {
    const auto done = mounter.mount(alternatives);
    if (done) continue;
    problems.push_back(done.error().message);
    if (!context.level.goesOnAfterFailure()) break;
  }
  return {failIfAny(problems), mounter.data()};
}

}  // namespace rc::storage

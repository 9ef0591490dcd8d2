#include "storage/formatting.h"

#include <algorithm>

#include "support/files.h"

namespace rc::storage {
namespace {

constexpr uint64_t kFormatBlock = 4096;
/// Full-disk encryption may keep its key in this much at the end of the partition.
constexpr uint64_t kKeyFooter = 16384;
constexpr uint32_t kReservedDiskGroup = 1065;
constexpr const char* kTuner = "/system/bin/tune2fs";

void add(Command& command, std::initializer_list<std::string> words) {
  command.insert(command.end(), words);
}

bool wantsProjectIds(const Level& level, const property::Store& properties) {
  return level.alwaysHasProjectIds() || (level.hasEmulatedStorageFeatures() &&
                                         properties.isTrue("external_storage.projid.enabled"));
}

bool wantsCasefolding(const Entry& entry, const Level& level, const property::Store& properties) {
  return level.hasEmulatedStorageFeatures() && entry.mountPoint == "/data" &&
         properties.isTrue("external_storage.casefold.enabled");
}

/// The options that a level's make_f2fs always gets.
Command f2fsProgram(const Level& level) {
  const std::string program = "/system/bin/make_f2fs";
  if (level.api <= 27) return {program, "-f", "-O encrypt"};
  if (level.api == 28)
    return {program, "-d1", "-f", "-O", "encrypt", "-O", "quota", "-O", "verity", "-w", "4096"};
  return {program, "-g", "android"};
}

void addF2fsPlace(Command& command, const std::string& device, uint64_t size, const Level& level) {
  const uint64_t block = level.api >= 35 ? ::sysconf(_SC_PAGESIZE) : kFormatBlock;
  if (level.api >= 35) add(command, {"-w", cat(block), "-b", cat(block)});
  add(command, {device});
  if (level.api >= 28) add(command, {cat(size / block)});
}

/// Such as 128M.
uint64_t parseByteCount(std::string_view text) {
  constexpr std::string_view kUnits = "bkmgt";
  const size_t unit =
      text.empty() ? std::string_view::npos : kUnits.find(static_cast<char>(text.back() | ' '));
  if (unit == std::string_view::npos) return parseUnsigned(text).value_or(0);
  return parseUnsigned(text.substr(0, text.size() - 1)).value_or(0) << (10 * unit);
}

bool ext4Supports(std::string_view feature) {
  return trim(readFile(cat("/sys/fs/ext4/features/", feature)).value_or("")) == "supported";
}

}  // namespace

Expected<std::vector<Command>> formatCommands(const Entry& entry, uint64_t size, const Level& level,
                                              const property::Store& properties) {
  const bool hasProjectIds = wantsProjectIds(level, properties) &&
                             (level.alwaysHasProjectIds() || entry.mountPoint == "/data");
  const uint64_t footer = entry.diskKeyPlace() == "footer" ? kKeyFooter : 0;
  if (entry.type == "ext4") {
    Command make = {"/system/bin/mke2fs", "-t", "ext4", "-b", cat(kFormatBlock)};
    if (hasProjectIds) add(make, {"-I", "512"});
    if (entry.has("metadata_csum"))
      add(make, {"-O", "metadata_csum", "-O", "64bit", "-O", "extent"});
    add(make, {entry.device, cat((size - footer) / kFormatBlock)});
    return std::vector<Command>{
        make, {"/system/bin/e2fsdroid", "-e", "-a", entry.mountPoint, entry.device}};
  }
  if (entry.type != "f2fs") return fail("only ext4 and f2fs can be made, not ", quote(entry.type));

  Command make = f2fsProgram(level);
  if (hasProjectIds) add(make, {"-O", "project_quota,extra_attr"});
  if (wantsCasefolding(entry, level, properties)) add(make, {"-O", "casefold", "-C", "utf8"});
  if (entry.has("fscompress")) add(make, {"-O", "compression", "-O", "extra_attr"});
  if (entry.length() > 0) size = entry.length();
  addF2fsPlace(make, entry.device, size - footer, level);
  return std::vector<Command>{make};
}

std::optional<Command> quotaCommand(const Entry& entry, const Superblock& superblock,
                                    const Level& level, const property::Store& properties) {
  if (!level.tunesExt() || superblock.hasQuota == entry.has("quota")) return std::nullopt;
  const bool projects = wantsProjectIds(level, properties);
  if (entry.has("quota"))
    return {
        {kTuner, "-Oquota", cat("-Qusrquota,grpquota", projects ? ",prjquota" : ""), entry.device}};
  return {{kTuner, "-O^quota",
           cat("-Q^usrquota,^grpquota", level.hasEmulatedStorageFeatures() ? ",^prjquota" : ""),
           entry.device}};
}

std::vector<Command> tuningCommands(const Entry& entry, const Superblock& superblock,
                                    const Level& level, const property::Store& properties) {
  std::vector<Command> commands;
  const auto tune = [&](Command options) {
    options.insert(options.begin(), kTuner);
    options.push_back(entry.device);
    commands.push_back(std::move(options));
  };
  const uint64_t reserve = parseByteCount(entry.value("reservedsize"));
  const bool encrypts = entry.has("fileencryption");
  if (reserve == 0 && !encrypts && !entry.has("fsverity") && !entry.has("metadata_csum")) return {};

  // At most 2% is reserved.
  const uint64_t blocks = std::min(reserve / superblock.blockSize, superblock.blocks / 50);
  const bool lacksGroup =
      level.reservesForGroup() && superblock.reservedGroup != kReservedDiskGroup;
  if (reserve > 0 && (superblock.reservedBlocks != blocks || lacksGroup)) {
    Command options = {"-r", cat(blocks)};
    if (level.reservesForGroup()) add(options, {"-g", cat(kReservedDiskGroup)});
    tune(std::move(options));
  }

  std::vector<std::string_view> features;
  if (encrypts && !superblock.hasEncryption) features.emplace_back("encrypt");
  // These two modes derive a block's IV from its inode's number.
  const std::string_view mode = entry.value("fileencryption");
  if ((contains(mode, "inlinecrypt_optimized") || contains(mode, "emmc_optimized")) &&
      !superblock.hasStableInodes)
    features.emplace_back("stable_inodes");
  if (level.turnsOnEncryption() && !features.empty()) tune({"-O" + join(features, ",")});

  if (entry.has("fsverity") && !superblock.hasVerity && ext4Supports("verity"))
    tune({"-O", "verity"});
  if (wantsCasefolding(entry, level, properties) && !superblock.hasCasefolding &&
      ext4Supports("casefold"))
    tune({"-O", "casefold", "-E", "encoding=utf8"});
  if (entry.has("metadata_csum") && !superblock.hasChecksums) {
    tune({"-O", "metadata_csum,64bit,extent", "-T", "now"});
    commands.push_back({"/system/bin/resize2fs", "-b", entry.device});
  }
  return commands;
}

}  // namespace rc::storage

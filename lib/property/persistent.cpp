#include "property/persistent.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdio>
#include <map>
#include <protozero/pbf_reader.hpp>
#include <protozero/pbf_writer.hpp>

#include "property/persistent_files.h"
#include "support/files.h"

namespace rc::property {
namespace {

using Settings = std::vector<Setting>;

constexpr std::string_view kFileName = "persistent_properties";
constexpr std::string_view kStagedPrefix = "next_boot.";
constexpr int kReadFlags = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY;

/// PID 1 reads and writes all of the file for each change. A phone's has some tens of KiB.
constexpr size_t kLargestStore = size_t{2} << 20;

constexpr protozero::pbf_tag_type kRecordField = 1;
constexpr protozero::pbf_tag_type kNameField = 1;
constexpr protozero::pbf_tag_type kValueField = 2;

/// Whichever generation wrote the file, it may hold these.
bool isStorable(std::string_view name) { return Generation().isPersistent(name); }

std::string encode(const Settings& settings) {
  std::string bytes;
  protozero::pbf_writer file(bytes);
  for (const Setting& setting : settings) {
    protozero::pbf_writer record(file, kRecordField);
    record.add_string(kNameField, setting.name);
    record.add_string(kValueField, setting.value);
  }
  return bytes;
}

Setting decodeRecord(protozero::pbf_reader record) {
  Setting setting;
  while (record.next()) {
    const bool isString = record.wire_type() == protozero::pbf_wire_type::length_delimited;
    if (isString && record.tag() == kNameField) {
      setting.name = record.get_string();
    } else if (isString && record.tag() == kValueField) {
      setting.value = record.get_string();
    } else {
      record.skip();
    }
  }
  return setting;
}

Expected<Settings> decode(const std::string& bytes) {
  Settings settings;
  try {
    protozero::pbf_reader file(bytes);
    while (file.next(kRecordField, protozero::pbf_wire_type::length_delimited)) {
      settings.push_back(decodeRecord(file.get_message()));
      if (!isStorable(settings.back().name)) {
        return fail("it holds ", quote(settings.back().name), ", which is not persistent");
      }
    }
  } catch (const protozero::exception& error) {
    return fail("it is not valid protobuf (", error.what(), ")");
  }
  return settings;
}

/// An error without a code is the file's own fault. One with a code may pass.
Expected<Settings> readSettings(const std::string& path) {
  auto file = openFile(path, kReadFlags);
  if (!file && file.error().code == ELOOP) return fail("it is a symbolic link");
  RC_TRY(file);
  struct stat status {};
  if (::fstat(file->get(), &status) != 0) return failErrno("fstat");
  if ((status.st_mode & (S_IWGRP | S_IWOTH)) != 0) return fail("other users can write to it");
  auto bytes = readRegular(file->get(), kLargestStore);
  if (!bytes && bytes.error().code == EFBIG) return fail(bytes.error().message);
  RC_TRY(bytes);
  return decode(*bytes);
}

/// Every record of the name changes, since on loading the last would win.
void assign(Settings& settings, const Setting& setting) {
  bool found = false;
  for (Setting& existing : settings) {
    if (existing.name != setting.name) continue;
    existing.value = setting.value;
    found = true;
  }
  if (!found) settings.push_back(setting);
}

Settings applyStaged(const Settings& stored) {
  Settings settings = stored;
  std::erase_if(settings, [](const Setting& each) { return each.name.starts_with(kStagedPrefix); });
  // On loading, the last record of a name wins.
  std::map<std::string, size_t, std::less<>> lastRecords;
  for (size_t i = 0; i < settings.size(); ++i) lastRecords[settings[i].name] = i;
  for (const Setting& each : stored) {
    std::string_view name = each.name;
    if (!consumePrefix(name, kStagedPrefix)) continue;
    const auto [record, isNew] = lastRecords.emplace(name, settings.size());
    if (isNew) settings.push_back({record->first});
    settings[record->second].value = each.value;
  }
  return settings;
}

/// A staged name that is not persistent lasts for one boot. In the file it would count as damage.
Settings persistentOnly(Settings settings) {
  std::erase_if(settings, [](const Setting& each) { return !isStorable(each.name); });
  return settings;
}

Expected<void> ensureDirectory(const std::string& path) {
  if (::mkdir(path.c_str(), 0700) != 0) {
    if (errno == EEXIST) return {};
    return failErrno("cannot create ", quote(path));
  }
  return syncDirectory(path + "/..");
}

}  // namespace

PersistentStore::PersistentStore(std::string directory, Generation generation)
    : generation_(generation),
      directory_(std::move(directory)),
      path_(cat(directory_, '/', kFileName)) {}

Expected<void> PersistentStore::setAside(const Error& why, Problems& problems) const {
  std::string aside = path_ + ".corrupt";
  struct stat status {};
  for (int n = 2; ::lstat(aside.c_str(), &status) == 0; ++n) aside = cat(path_, ".corrupt.", n);
  if (::rename(path_.c_str(), aside.c_str()) != 0) {
    return failErrno(why.message, ", and it cannot be set aside");
  }
  problems.push_back(cat(path_, " was set aside as ", aside, ": ", why.message));
  return {};
}

/// Nothing if there is no file, or no longer one.
Expected<std::optional<Settings>> PersistentStore::readFile(Problems& problems) const {
  auto settings = readSettings(path_);
  if (settings) return std::move(*settings);
  const Error& why = settings.error();
  if (why.code != 0 && why.code != ENOENT) return Failure(why);
  if (why.code == 0) RC_TRY(setAside(why, problems));
  return std::nullopt;
}

/// Earlier versions of rcexec wrote the protobuf file at every level. This gives its `settings` a
/// file each. It goes only when all are safe, and until then it has the last word.
Expected<void> PersistentStore::unpack(Settings& settings, Problems& problems) const {
  const auto stored = readFile(problems);
  if (!stored) return Failure(stored.error());
  if (!*stored) return {};
  settings = applyStaged(**stored);
  std::optional<Error> unnameable;
  for (const Setting& setting : settings) {
    if (!generation_.isPersistent(setting.name)) continue;
    auto written = writePropertyFile(directory_, setting);
    if (written) continue;
    if (written.error().code != ENAMETOOLONG && written.error().code != EINVAL) return written;
    unnameable = written.error();
  }
  if (unnameable) {
    RC_TRY(setAside(*unnameable, problems));
  } else if (::unlink(path_.c_str()) != 0) {
    return failErrno("cannot remove ", quote(path_));
  }
  return syncDirectory(directory_);
}

PersistentStore::Loaded PersistentStore::loadFiles() const {
  Loaded loaded;
  Settings packed;
  if (const auto unpacked = unpack(packed, loaded.problems); !unpacked)
    loaded.problems.push_back(unpacked.error().message);
  loaded.settings = readPropertyFiles(directory_, generation_, loaded.problems);
  // Init reads a file into a buffer for one value, and takes that as a C string.
  for (Setting& setting : loaded.settings)
    setting.value.resize(::strnlen(setting.value.c_str(), kValueLimit - 1));
  for (const Setting& setting : packed) assign(loaded.settings, setting);
  return loaded;
}

/// Android's is NAME.tmp, and that of `replaceFile` is NAME.PID.tmp.
void PersistentStore::removeTemporaries() const {
  for (const DirectoryEntry& entry : entriesOf(directory_)) {
    if (entry.name.starts_with(cat(kFileName, '.')) && entry.name.ends_with(".tmp")) {
      ::unlink(cat(directory_, '/', entry.name).c_str());
    }
  }
}

/// The file is read for every change, since another /data may have been mounted meanwhile.
Expected<void> PersistentStore::refresh(Problems& problems) {
  auto stored = readFile(problems);
  if (!stored) return failFrom(stored.error(), "cannot load persistent properties");
  if (*stored != settings_) synced_ = false;
  if (*stored) {
    settings_ = std::move(**stored);
  } else if (settings_.empty()) {
    settings_ = legacy_ = readPropertyFiles(directory_, generation_, problems);
  }
  return {};
}

Expected<void> PersistentStore::write(Settings settings) {
  const std::string bytes = encode(settings);
  if (bytes.size() > kLargestStore)
    return fail(quote(path_), " would be larger than the limit of ", kLargestStore, " bytes");
  synced_ = false;
  RC_TRY(ensureDirectory(directory_));
  RC_TRY(replaceFile(path_, bytes, 0600, Durability::Synced));
  settings_ = std::move(settings);
  synced_ = true;
  stagingUnwritten_ = false;
  for (const Setting& migrated : std::exchange(legacy_, {})) {
    ::unlink(cat(directory_, '/', migrated.name).c_str());
  }
  return {};
}

PersistentStore::Loaded PersistentStore::load() {
  removeTemporaries();
  if (generation_.storesFilePerProperty()) return loadFiles();
  Loaded loaded;
  settings_.clear();
  legacy_.clear();
  if (const auto read = refresh(loaded.problems); !read) {
    loaded.problems.push_back(read.error().message);
    return loaded;
  }
  loaded.settings = applyStaged(settings_);
  if (loaded.settings != settings_ || !legacy_.empty()) {
    if (const auto written = write(persistentOnly(loaded.settings)); !written) {
      loaded.problems.push_back(written.error().message);
      stagingUnwritten_ = true;
    }
  }
  return loaded;
}

Expected<void> PersistentStore::store(const Setting& setting) {
  if (!generation_.isPersistent(setting.name))
    return fail(quote(setting.name), " is not a persistent property");
  Problems recovered;
  if (generation_.storesFilePerProperty()) {
    Settings packed;
    RC_TRY(unpack(packed, recovered));
    RC_TRY(ensureDirectory(directory_));
    return writePropertyFile(directory_, setting);
  }
  RC_TRY(refresh(recovered));
  Settings settings = stagingUnwritten_ ? persistentOnly(applyStaged(settings_)) : settings_;
  assign(settings, setting);
  if (synced_ && settings == settings_) return {};
  return write(std::move(settings));
}

}  // namespace rc::property

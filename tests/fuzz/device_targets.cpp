// The files, other than scripts, that init and its daemons read on a device.

#include <algorithm>

#include "cgroups/task_profiles.h"
#include "framework/server/manifest.h"
#include "framework/server/packages.h"
#include "fuzz/input.h"
#include "fuzz/target.h"
#include "image/data_files.h"
#include "image/level.h"
#include "image/property_files.h"
#include "property/area_file.h"
#include "property/boot_settings.h"
#include "property/contexts.h"
#include "property/persistent.h"
#include "property/trie_format.h"
#include "storage/fstab.h"
#include "ueventd/modules.h"
#include "ueventd/names.h"

namespace rc::fuzz {
namespace {

void ignore(const std::string& /*warning*/) {}

Expected<void> persistent(std::string_view input) {
  const Files files;
  files.write("/persistent_properties", input);
  property::PersistentStore store(files.path());
  std::vector<property::Setting> kept = store.load().settings;
  const property::Setting added{"persist.added", "1"};
  RC_TRY(store.store(added));

  const auto next = property::PersistentStore(files.path()).load();
  RC_TRY(expect(next.problems.empty(), "the next boot reads what this one wrote"));
  // What is staged lasts for one boot, unless it is persistent itself.
  std::erase_if(kept, [](const auto& each) { return !each.name.starts_with("persist."); });
  kept.push_back(added);
  const auto survives = [&](const property::Setting& each) {
    return std::ranges::count(next.settings, each.name, &property::Setting::name) > 0;
  };
  return expect(std::ranges::all_of(kept, survives), "no property is lost");
}

Expected<void> propertyContexts(std::string_view input) {
  std::vector<std::string> problems;
  const std::vector<property::ContextsFile> files = {{"property_contexts", std::string(input)}};
  const auto contexts = property::Contexts::build(files, levelOf(input) >= 30, problems);
  const std::vector<std::string> words = questionsIn(input);
  for (const std::string& name : words) {
    const property::Label label = contexts.lookup(name);
    RC_TRY(expect(contexts.all().at(label.contextIndex) == label.context, "labels are listed"));
    for (const std::string& value : words) std::ignore = contexts.checkType(name, value);
  }
  return {};
}

constexpr std::string_view kNames[] = {"a", "ro.build.id", "persist.sys.locale", "vendor.a.b"};

Expected<void> propertyInfo(std::string_view input) {
  std::string bytes(input);
  const auto size = static_cast<uint32_t>(bytes.size());
  if (size >= sizeof(property::trie::Header))
    std::memcpy(bytes.data() + offsetof(property::trie::Header, size), &size, sizeof size);
  const auto trie = property::TrieReader::parse(std::move(bytes));
  if (!trie) return {};
  for (const std::string_view name : kNames) {
    const property::Label label = trie->lookup(name);
    RC_TRY(expect(trie->contexts().at(label.contextIndex) == label.context, "labels are listed"));
  }
  return {};
}

Expected<void> propertyArea(std::string_view input) {
  const Files files;
  const auto area = property::AreaFile::open(files.write("/area", input));
  if (!area) return {};
  std::vector<property::Setting> settings;
  (*area)->appendAll(settings);
  for (const std::string_view name : kNames) std::ignore = (*area)->get(name);
  return {};
}

Expected<void> settings(std::string_view input) {
  const Files files;
  files.layOut(input, "/system/build.prop");
  const image::Image image = image::Image::of(files.root(), levelOf(input));
  std::ignore = image::doubtAboutLevel(image.root);
  const property::Store store =
      image::bootPropertiesOf(image, property::parseKernelCommandLine(input));
  std::ignore = property::parseBootconfig(input);
  std::ignore = image::readBlobList(input);
  std::ignore = image::readSettings(image::readText(files.write("/text", input)).value_or(""));
  const auto isLegal = [](const auto& each) {
    return property::checkSetting(each.first, each.second).has_value();
  };
  return expect(std::ranges::all_of(store.all(), isLegal), "only legal properties are set");
}

Expected<void> ids(std::string_view input) {
  language::Ids known(levelOf(input));
  known.addFile(input);
  image::addFsConfig(input, known);
  for (const std::string& word : questionsIn(input)) {
    std::ignore = known.decode(word);
    std::ignore = known.closestName(word);
  }
  return {};
}

Expected<void> fstab(std::string_view input) {
  std::ignore = image::readFstab(input);
  const auto table = storage::parseFstab(input, "fstab", "_a");
  return expect(table || contains(table.error().message, "fstab"), "errors name the file");
}

/// A ueventd.rc, and after the first NUL an event of the kernel's.
Expected<void> ueventd(std::string_view input) {
  const int api = levelOf(input);
  const size_t end = std::min(input.find('\0'), input.size());
  const Files files;
  files.layOut(input.substr(0, end), api >= 30 ? "/system/etc/ueventd.rc" : "/ueventd.rc");
  const image::Image image = image::Image::of(files.root(), api);
  const property::Store store = image::bootPropertiesOf(image, {});
  const ueventd::Config config = ueventd::loadConfig(image, ueventd::lookupIn(store), ignore);

  ueventd::Uevent event = ueventd::Uevent::parse(input.substr(end));
  if (contains(event.path, "..")) event.path.clear();  // It would be looked up outside `files`.
  ueventd::Names names(config, ueventd::lookupIn(store), files.path());
  names.recogniseBootPartition(event);
  std::ignore = names.links(event);
  const std::string node = names.node(event);
  for (const auto& rule : config.nodes) ueventd::covers(rule, node);
  return {};
}

Expected<void> modules(std::string_view input) {
  const Files files;
  files.layOut(input, "/modules.dep");
  const ueventd::Modules known(std::vector{files.path()});
  for (const std::string& name : known.listed()) std::ignore = known.stepsFor(name);
  for (const std::string& word : questionsIn(input)) std::ignore = known.matching(word);
  return {};
}

Expected<void> cgroups(std::string_view input) {
  const Files files;
  files.write("/system/etc/cgroups.json", input);
  files.write("/system/etc/task_profiles.json", input);
  const image::Image image = image::Image::of(files.root(), language::kNewestApi);
  std::ignore = cgroups::Hierarchies::read(image, "", ignore).describe();
  const auto profiles = cgroups::TaskProfiles::read(image.root, "", ignore);
  std::string unquoted(input);
  std::ranges::replace_if(
      unquoted,
      [](char c) {
        return contains("\"[]{}:,", {&c, 1});
      },
      ' ');
  for (const std::string& name : questionsIn(unquoted)) {
    const auto actions = profiles.actionsOf(name);
    RC_TRY(expect(!actions || actions->size() <= input.size() + 10'000,
                  "profiles do not multiply without limit"));
  }
  return {};
}

Expected<void> manifest(std::string_view input) {
  const Files files;
  std::ignore = framework::readServiceManifest(files.write("/app/manifest.conf", input));
  const framework::PackageScan scan = framework::scanPackages({files.path()});
  return expect(scan.packages.size() + scan.problems.size() == 1, "an app is taken or reported");
}

constexpr Target kDeviceTargets[] = {
    {"persistent", persistent},
    {"property-contexts", propertyContexts},
    {"property-info", propertyInfo},
    {"property-area", propertyArea},
    {"settings", settings},
    {"ids", ids},
    {"fstab", fstab},
    {"ueventd", ueventd},
    {"modules", modules},
    {"cgroups", cgroups},
    {"manifest", manifest},
};

}  // namespace

std::span<const Target> deviceTargets() { return kDeviceTargets; }

}  // namespace rc::fuzz

#include "vm/apex.h"

#include <map>
#include <set>

namespace rc::vm {
namespace {

constexpr int kFirstVersionedApi = 33;
constexpr int kFirstApiWithVendorApexes = 34;
constexpr int kFirstApiWithUncappedPreviews = 35;
constexpr int kFutureApi = 10000;

/// A preview has the number of the release before it, and the scripts of the one to come.
int highestLevel(const language::Dialect& dialect, const property::Store& properties) {
  const std::string_view codename = properties.get("ro.build.version.codename");
  const bool isPreview = !codename.empty() && codename != "REL";
  return isPreview && dialect.api >= kFirstApiWithUncappedPreviews ? kFutureApi : dialect.api;
}

/// 0 for "rc", and NN for "NNrc".
std::optional<int64_t> levelOfSuffix(std::string_view suffix, int api) {
  if (suffix == "rc") return 0;
  if (api < kFirstVersionedApi || !suffix.ends_with("rc")) return std::nullopt;
  return parseInt(suffix.substr(0, suffix.size() - 2), 0, api);
}

std::string_view attributeOf(std::string_view element, std::string_view name) {
  const auto pieces = split(element, '"');
  for (size_t i = 0; i + 1 < pieces.size(); i += 2) {
    const auto words = fields(pieces[i]);
    if (!words.empty() && words.back() == cat(name, '=')) return pieces[i + 1];
  }
  return {};
}

/// The list is always a generator's work, so it needs no full reader of XML.
std::set<std::string> vendorApexes(const image::Root& root, const language::Dialect& dialect) {
  std::set<std::string> names;
  if (dialect.api < kFirstApiWithVendorApexes) return names;
  const std::string list = root.read(kApexList).value_or("");
  for (const std::string_view element : split(list, '<')) {
    // Later lists name the partition, as an APEX need no longer have come with it.
    const std::string_view partition = attributeOf(element, "partition");
    const std::string_view home = partition.empty() ? attributeOf(element, "preinstalledModulePath")
                                  : partition == "VENDOR" ? "/vendor/"
                                  : partition == "ODM"    ? "/odm/"
                                                          : "";
    if (dialect.isVendorScript(home)) names.emplace(attributeOf(element, "moduleName"));
  }
  return names;
}

}  // namespace

bool isActiveApex(const DirectoryEntry& entry) {
  return entry.kind == FileKind::Directory && !entry.name.starts_with('.') &&
         !contains(entry.name, "@") && entry.name != "sharedlibs";
}

std::vector<ApexScript> apexScripts(const image::Root& root, const language::Dialect& dialect,
                                    const property::Store& properties) {
  const auto list = [&](std::string_view path) {
    return root.list(path).value_or(std::vector<DirectoryEntry>());
  };
  const int highest = highestLevel(dialect, properties);
  std::map<std::string, std::pair<int64_t, std::string>> bestByStem;
  for (const DirectoryEntry& apex : list("/apex")) {
    if (!isActiveApex(apex)) continue;
    const std::string directory = cat("/apex/", apex.name, "/etc/");
    for (const DirectoryEntry& file : list(directory)) {
      const size_t dot = file.name.rfind('.');
      if (file.kind == FileKind::Directory || dot == std::string::npos) continue;
      if (const auto level = levelOfSuffix(file.name.substr(dot + 1), highest)) {
        auto& best = bestByStem[directory + file.name.substr(0, dot)];
        best = std::max(best, {*level, directory + file.name});
      }
    }
  }
  const auto vendors = vendorApexes(root, dialect);
  std::vector<ApexScript> scripts;
  for (const auto& entry : bestByStem) {
    const std::string& path = entry.second.second;
    scripts.push_back({path, vendors.contains(cat(split(path, '/')[2]))});
  }
  return scripts;
}

}  // namespace rc::vm

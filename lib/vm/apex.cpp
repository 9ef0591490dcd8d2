#include "vm/apex.h"

#include <map>

namespace rc::vm {
namespace {

constexpr int kFirstVersionedApi = 33;

/// 0 for "rc", and NN for "NNrc".
std::optional<int64_t> levelOfSuffix(std::string_view suffix, int api) {
  if (suffix == "rc") return 0;
  if (api < kFirstVersionedApi || !suffix.ends_with("rc")) return std::nullopt;
  return parseInt(suffix.substr(0, suffix.size() - 2), 0, api);
}

}  // namespace

bool isActiveApex(const DirectoryEntry& entry) {
  return entry.kind == FileKind::Directory && !entry.name.starts_with('.') &&
         !contains(entry.name, "@") && entry.name != "sharedlibs";
}

std::vector<std::string> apexScripts(const image::Root& root, int api) {
  const auto list = [&](std::string_view path) {
    return root.list(path).value_or(std::vector<DirectoryEntry>());
  };
  std::map<std::string, std::pair<int64_t, std::string>> bestByStem;
  for (const DirectoryEntry& apex : list("/apex")) {
    if (!isActiveApex(apex)) continue;
    const std::string directory = cat("/apex/", apex.name, "/etc/");
    for (const DirectoryEntry& file : list(directory)) {
      const size_t dot = file.name.rfind('.');
      if (file.kind == FileKind::Directory || dot == std::string::npos) continue;
      if (const auto level = levelOfSuffix(std::string_view(file.name).substr(dot + 1), api)) {
        auto& best = bestByStem[directory + file.name.substr(0, dot)];
        best = std::max(best, {*level, directory + file.name});
      }
    }
  }
  std::vector<std::string> paths;
  paths.reserve(bestByStem.size());
  for (auto& entry : bestByStem) paths.push_back(std::move(entry.second.second));
  return paths;
}

}  // namespace rc::vm

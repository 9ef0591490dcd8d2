#include "lint/subject.h"

#include <algorithm>

#include "image/data_files.h"
#include "image/image.h"
#include "image/level.h"
#include "image/paths.h"

namespace rc::lint {
namespace {

using image::InstalledFile;
using image::Levels;

bool hasSections(const std::string& hostPath) {
  const std::string text = image::readText(hostPath).value_or("");
  return std::ranges::any_of(image::contentLines(text), [](std::string_view line) {
    const auto words = fields(line);
    return words.size() >= 2 &&
           (words[0] == "on" || words[0] == "service" ||
            (words[0] == "import" && words[1].starts_with('/') && words[1].ends_with(".rc")));
  });
}

bool hasScripts(const Subject& subject) {
  return std::ranges::any_of(subject.inventory.installed, [](const InstalledFile& file) {
    return isUeventdScript(file) || isInitScript(file, {});
  });
}

Levels levelsOfImage(const Subject& subject) {
  const image::Inventory& inventory = subject.inventory;
  for (const char* name : {"ro.build.version.sdk", "ro.vendor.build.version.sdk"}) {
    for (const std::string& path : inventory.propertyFiles) {
      for (const auto& setting : image::readSettings(image::readText(path).value_or(""))) {
        const auto level = setting.name == name ? parseInt(setting.value, 1) : std::nullopt;
        if (!level) continue;
        return Levels::exactly(
            std::clamp(static_cast<int>(*level), language::kOldestApi, language::kNewestApi),
            cat(name, " in ", printable(path)));
      }
    }
  }
  if (const auto fitting = image::levelsOfRamdisk(subject.root))
    return {fitting->first, fitting->last, "the lines of /init.rc"};
  if (std::ranges::count(inventory.installed, "/init.rc", &InstalledFile::devicePath) > 0) {
    return {19, 29, "its first script is /init.rc"};
  }
  return Levels::exactly(language::kNewestApi, "nothing shows the level");
}

class Finder {
 public:
  explicit Finder(const Targets& targets) : targets_(targets) {}

  Expected<std::vector<Subject>> run() {
    std::vector<std::string> trees;
    for (const std::string& path : targets_.paths) {
      const auto root = image::Root::open(path);
      if (path == targets_.standardInput || (!root && root.error().code == ENOTDIR)) {
        RC_TRY(addFile(path));
      } else if (!root) {
        return Failure(root.error());
      } else if (image::looksLikeImage(*root)) {
        RC_TRY(addImage(path, *root));
      } else if (const auto name = image::partitionIn(*root, baseName(image::absolutePath(path)))) {
        RC_TRY(addPartitions({{*name, path}}));
      } else {
        trees.push_back(path);
      }
    }
    const auto devices = groupByDevice(trees);
    if (!devices) return Failure(devices.error());
    for (const auto& folders : *devices) RC_TRY(addTree(folders));
    if (!targets_.partitions.empty()) RC_TRY(addPartitions(targets_.partitions));
    return std::move(subjects_);
  }

 private:
  Expected<Subject> start(Subject::Kind kind, const std::string& path) {
    const std::string file = targets_.configFile.empty() ? Config::find(path) : targets_.configFile;
    const auto [config, isNew] = configs_.try_emplace(file);
    if (isNew && !file.empty()) RC_TRY(assign(config->second, Config::read(file)));
    return Subject{kind, path, config->second};
  }

  void add(Subject subject) {
    const auto append = [](auto& list, const auto& more) {
      list.insert(list.end(), more.begin(), more.end());
    };
    append(subject.inventory.idFiles, targets_.passwdFiles);
    append(subject.inventory.propertyContexts, targets_.propertyContexts);
    subjects_.push_back(std::move(subject));
  }

  Expected<void> addFolder(Subject subject) {
    if (!hasScripts(subject)) return fail("there is no init script in ", quote(subject.name));
    add(std::move(subject));
    return {};
  }

  Expected<void> addFile(const std::string& path) {
    auto subject = start(Subject::Kind::File, path);
    if (!subject) return Failure(subject.error());
    subject->recovery = contains(baseName(path), "recovery") || contains(path, "recovery/");
    subject->inventory.installed.push_back({"", path, {{}}, subject->recovery});
    add(std::move(*subject));
    return {};
  }

  Expected<void> addImage(const std::string& path, const image::Root& root) {
    auto subject = start(Subject::Kind::Image, path);
    if (!subject) return Failure(subject.error());
    subject->root = root;
    RC_TRY(assign(subject->inventory, image::inventoryOfImage(root)));
    subject->levels = levelsOfImage(*subject);
    subject->recovery = root.has("/system/bin/recovery") || root.has("/sbin/recovery");

    if (const auto folder = image::recoveryFolderOf(path)) {
      Subject recovery{Subject::Kind::Image, *folder, subject->config, true};
      recovery.root = image::Root::open(*folder).value_or(image::Root());
      RC_TRY(assign(recovery.inventory, image::inventoryOfImage(recovery.root)));
      recovery.levels = subject->levels;
      if (hasScripts(recovery)) add(std::move(recovery));
    }
    return addFolder(std::move(*subject));
  }

  Expected<void> addPartitions(const std::map<std::string, std::string>& folders) {
    auto subject = start(Subject::Kind::Image, folders.begin()->second);
    if (!subject) return Failure(subject.error());
    auto inventory = image::inventoryOfPartitions(folders);
    if (!inventory) return Failure(inventory.error());
    subject->inventory = std::move(*inventory);
    subject->levels = levelsOfImage(*subject);
    return addFolder(std::move(*subject));
  }

  using Groups = std::vector<std::vector<std::string>>;

  Expected<Groups> groupByDevice(const std::vector<std::string>& folders) const {
    if (folders.empty()) return Groups();
    if (folders.size() == 1 || targets_.together) return Groups{folders};
    Groups groups;
    for (const std::string& folder : folders) groups.push_back({folder});
    const auto groupOf = [&](const std::string& folder) {
      return std::ranges::find_if(groups, [&](auto& g) { return std::ranges::count(g, folder); });
    };
    for (const std::string& folder : folders) {
      const auto tree = image::DeviceTree::read({folder});
      if (!tree) return Failure(tree.error());
      for (const std::string& other : folders) {
        const auto own = groupOf(folder);
        const auto joined = groupOf(other);
        if (own == joined || !tree->buildsOn(other)) continue;
        own->insert(own->end(), joined->begin(), joined->end());
        groups.erase(joined);
      }
    }
    return groups;
  }

  Expected<void> addTree(const std::vector<std::string>& folders) {
    auto subject = start(Subject::Kind::Tree, folders.front());
    if (!subject) return Failure(subject.error());
    auto tree = image::DeviceTree::read(folders, subject->config.install);
    if (!tree) return Failure(tree.error());
    subject->name = join(folders, " + ");
    subject->inventory = std::move(tree->inventory);
    subject->build = std::move(tree->rules);
    subject->levels = std::move(tree->levels);

    Subject recovery = *subject;
    recovery.recovery = true;
    std::erase_if(recovery.inventory.installed, [](const auto& file) { return !file.recovery; });
    std::erase_if(subject->inventory.installed, [](const auto& file) { return file.recovery; });
    if (!hasScripts(recovery)) return addFolder(std::move(*subject));
    if (hasScripts(*subject)) add(std::move(*subject));
    add(std::move(recovery));
    return {};
  }

  const Targets& targets_;
  std::vector<Subject> subjects_;
  std::map<std::string, Config> configs_;  ///< By file.
};

}  // namespace

Expected<std::vector<Subject>> findSubjects(const Targets& targets) {
  return Finder(targets).run();
}

bool isUeventdScript(const InstalledFile& file) {
  // The script that starts ueventd is init's.
  if (file.hostPath.empty() || contains(file.devicePath, "/etc/init/")) return false;
  const std::string_view name = baseName(file.devicePath.empty() ? file.hostPath : file.devicePath);
  return contains(name, "ueventd") && name.ends_with(".rc") && !name.starts_with("init.");
}

bool isInitScript(const InstalledFile& file, const language::Dialect& dialect) {
  if (file.hostPath.empty() || isUeventdScript(file)) return false;
  // Init reads every file of its directories, whatever it is called.
  const auto directories = image::scriptDirectories(dialect);
  if (std::ranges::count(directories, parentOf(file.devicePath)) > 0) return true;
  const std::string_view name = baseName(file.devicePath.empty() ? file.hostPath : file.devicePath);
  if (!name.ends_with(".rc")) return false;
  return name.starts_with("init") || contains(file.devicePath, "/etc/init/") ||
         hasSections(file.hostPath);
}

}  // namespace rc::lint

#include "ueventd/modules.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/syscall.h>

#include <algorithm>

#include "property/boot_settings.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::ueventd {
namespace {

using Fields = std::span<const std::string_view>;

/// The kernel's name for a module that is given by name or by file.
std::string moduleName(std::string_view word) {
  std::string name(baseName(word));
  name.resize(std::min(name.find(".ko"), name.size()));
  std::ranges::replace(name, '-', '_');
  return name;
}

template <typename Visit>
void forEachLine(const std::string& path, size_t leastWords, Visit visit) {
  const std::string text = readFile(path).value_or("");
  for (const std::string_view line : split(text, '\n')) {
    const auto words = fields(line);
    if (words.size() >= leastWords && !words.front().starts_with('#')) visit(Fields(words));
  }
}

Expected<void> insert(const Modules::Step& step) {
  const auto file = openFile(step.file, O_RDONLY);
  RC_TRY(file);
  if (::syscall(SYS_finit_module, file->get(), step.options.c_str(), 0) == 0 || errno == EEXIST)
    return {};
  return failErrno("cannot load ", quote(step.file));
}

}  // namespace

Modules::Modules(std::span<const std::string> directories, std::string_view commandLine) {
  for (const std::string& directory : directories) read(directory);
  for (const auto& [key, value] : property::parseKernelCommandLine(commandLine)) {
    const size_t dot = key.find('.');
    const auto module = modules_.find(moduleName(key.substr(0, dot)));
    if (dot == std::string::npos || value.empty() || module == modules_.end()) continue;
    std::string& options = module->second.options;
    const char* mark = contains(value, " ") ? "\"" : "";
    options += cat(options.empty() ? "" : " ", key.substr(dot + 1), '=', mark, value, mark);
  }
}

void Modules::read(const std::string& directory) {
  forEachLine(directory + "/modules.dep", 1, [&](Fields words) {
    auto& files = modules_[moduleName(words[0])].files;
    files.clear();
    for (std::string_view file : words) {
      if (file.ends_with(':')) file.remove_suffix(1);
      files.push_back(file.starts_with('/') ? cat(file) : cat(directory, '/', file));
    }
  });
  forEachLine(directory + "/modules.alias", 3,
              [&](Fields words) { aliases_.emplace_back(words[1], moduleName(words[2])); });
  forEachLine(directory + "/modules.options", 3, [&](Fields words) {
    modules_[moduleName(words[1])].options = join(words.subspan(2), " ");
  });
  forEachLine(directory + "/modules.softdep", 4, [&](Fields words) {
    Module& module = modules_[moduleName(words[1])];
    auto* list = &module.before;
    for (const std::string_view word : words.subspan(2)) {
      if (word.ends_with(':')) {
        list = word == "pre:" ? &module.before : &module.after;
      } else {
        list->emplace_back(word);
      }
    }
  });
  for (const char* file : {"/modules.blocklist", "/modules.blacklist"}) {
    forEachLine(directory + file, 2,
                [&](Fields words) { modules_[moduleName(words[1])].blocked = true; });
  }
  forEachLine(directory + "/modules.load", 1,
              [&](Fields words) { listed_.push_back(moduleName(words[0])); });
}

/// A module cannot do without those that it needs.
bool Modules::isBlocked(const std::string& name) const {
  const auto found = modules_.find(name);
  if (found == modules_.end()) return false;
  return found->second.blocked || std::ranges::any_of(found->second.files, [&](const auto& file) {
           const auto needed = modules_.find(moduleName(file));
           return needed != modules_.end() && needed->second.blocked;
         });
}

std::vector<std::string> Modules::matching(const std::string& modalias) const {
  std::vector<std::string> names;
  for (const auto& [pattern, name] : aliases_) {
    if (::fnmatch(pattern.c_str(), modalias.c_str(), 0) != 0) continue;
    if (modules_.contains(name) && !isBlocked(name) && std::ranges::count(names, name) == 0)
      names.push_back(name);
  }
  return names;
}

std::vector<std::string> Modules::listed() const {
  std::vector<std::string> names = listed_;
  std::erase_if(names, [this](const std::string& name) { return isBlocked(name); });
  return names;
}

void Modules::collect(const std::string& name, bool required, std::set<std::string>& seen,
                      std::vector<Step>& steps) const {
  const auto found = modules_.find(name);
  if (found == modules_.end() || found->second.files.empty() || !seen.insert(name).second) return;
  const Module& module = found->second;
  const auto collectSoft = [&](const std::vector<std::string>& namesOrAliases) {
    for (const std::string& word : namesOrAliases) {
      if (!isBlocked(moduleName(word))) collect(moduleName(word), false, seen, steps);
      for (const std::string& other : matching(word)) collect(other, false, seen, steps);
    }
  };
  for (size_t i = module.files.size(); i-- > 1;)
    collect(moduleName(module.files[i]), required, seen, steps);
  collectSoft(module.before);
  steps.push_back({module.files.front(), module.options, required});
  collectSoft(module.after);
}

Expected<std::vector<Modules::Step>> Modules::stepsFor(const std::string& name) const {
  std::set<std::string> seen;
  std::vector<Step> steps;
  collect(name, true, seen, steps);
  if (steps.empty()) return fail("the module ", quote(name), " is not in modules.dep");
  return steps;
}

Expected<void> Modules::load(const std::string& name) {
  const auto steps = stepsFor(name);
  RC_TRY(steps);
  for (const Step& step : *steps) {
    if (loaded_.contains(step.file)) continue;
    const auto inserted = insert(step);
    if (inserted) loaded_.insert(step.file);
    if (step.required) RC_TRY(inserted);
  }
  return {};
}

}  // namespace rc::ueventd

#include "ueventd/modules.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/syscall.h>

#include <algorithm>

#include "support/files.h"
#include "support/paths.h"

namespace rc::ueventd {
namespace {

using Words = std::span<const std::string_view>;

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
    if (words.size() >= leastWords && !words.front().starts_with('#')) visit(Words(words));
  }
}

}  // namespace

Modules::Modules(std::span<const std::string> directories) {
  for (const std::string& directory : directories) read(directory);
}

void Modules::read(const std::string& directory) {
  forEachLine(directory + "/modules.dep", 1, [&](Words words) {
    auto& files = modules_[moduleName(words[0])].files;
    files.clear();
    for (std::string_view file : words) {
      if (file.ends_with(':')) file.remove_suffix(1);
      files.push_back(file.starts_with('/') ? cat(file) : cat(directory, '/', file));
    }
  });
  forEachLine(directory + "/modules.alias", 3,
              [&](Words words) { aliases_.emplace_back(words[1], moduleName(words[2])); });
  forEachLine(directory + "/modules.options", 3, [&](Words words) {
    modules_[moduleName(words[1])].options = join(words.subspan(2), " ");
  });
  forEachLine(directory + "/modules.softdep", 4, [&](Words words) {
    Module& module = modules_[moduleName(words[1])];
    auto* list = &module.before;
    for (const std::string_view word : words.subspan(2)) {
      if (word.ends_with(':')) {
        list = word == "pre:" ? &module.before : &module.after;
      } else {
        list->push_back(moduleName(word));
      }
    }
  });
  for (const char* file : {"/modules.blocklist", "/modules.blacklist"}) {
    forEachLine(directory + file, 2,
                [&](Words words) { modules_[moduleName(words[1])].blocked = true; });
  }
  forEachLine(directory + "/modules.load", 1,
              [&](Words words) { listed_.push_back(moduleName(words[0])); });
}

std::vector<std::string> Modules::matching(const std::string& modalias) const {
  std::vector<std::string> names;
  for (const auto& [pattern, name] : aliases_) {
    if (::fnmatch(pattern.c_str(), modalias.c_str(), 0) != 0) continue;
    const auto module = modules_.find(name);
    if (module != modules_.end() && !module->second.blocked && std::ranges::count(names, name) == 0)
      names.push_back(name);
  }
  return names;
}

void Modules::collect(const std::string& name, std::set<std::string>& seen,
                      std::vector<std::string>& files) const {
  const auto found = modules_.find(name);
  if (found == modules_.end() || found->second.files.empty() || !seen.insert(name).second) return;
  const Module& module = found->second;
  for (size_t i = module.files.size(); i-- > 1;) collect(moduleName(module.files[i]), seen, files);
  for (const std::string& other : module.before) collect(other, seen, files);
  files.push_back(module.files.front());
  for (const std::string& other : module.after) collect(other, seen, files);
}

Expected<std::vector<std::string>> Modules::filesFor(const std::string& name) const {
  std::set<std::string> seen;
  std::vector<std::string> files;
  collect(name, seen, files);
  if (files.empty()) return fail("the module ", quote(name), " is not in modules.dep");
  return files;
}

Expected<void> Modules::load(const std::string& name) {
  const auto files = filesFor(name);
  RC_TRY(files);
  for (const std::string& path : *files) {
    if (loaded_.contains(path)) continue;
    const auto file = openFile(path, O_RDONLY);
    RC_TRY(file);
    const std::string& options = modules_[moduleName(path)].options;
    if (::syscall(SYS_finit_module, file->get(), options.c_str(), 0) != 0 && errno != EEXIST)
      return failErrno("cannot load ", quote(path));
    loaded_.insert(path);
  }
  return {};
}

}  // namespace rc::ueventd

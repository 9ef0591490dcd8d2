#include "bytecode/depfile.h"

#include <set>

namespace rc::bytecode {
namespace {

std::string escaped(std::string_view path) {
  std::string text;
  for (const char c : path) {
    if (c == '$') text += '$';
    if (c == ' ' || c == '\t' || c == '#' || c == ':') text += '\\';
    text += c;
  }
  return text;
}

/// A directory's time changes when a file appears in it, so it stands in for what is missing.
std::string nearestExisting(const image::Root& root, std::string_view path) {
  while (true) {
    if (const auto found = root.find(path.empty() ? "/" : path)) return found->hostPath;
    if (path.empty()) return {};
    path = path.substr(0, path.rfind('/'));
  }
}

}  // namespace

Expected<std::string> depfile(const std::string& target, const Sources& sources,
                              const image::Root& root) {
  std::set<std::string> paths;
  for (const auto& [path, script] : sources.scripts) paths.insert(script->file.path());
  for (const auto& [path, seen] : sources.contents.inputs)
    paths.insert(nearestExisting(root, path));
  for (const std::string& path : sources.searched) paths.insert(nearestExisting(root, path));
  paths.erase("");

  std::string rule = escaped(target) + ':';
  std::string removable;  // Without these, make would stop at a source that has been deleted.
  for (const std::string& path : paths) {
    if (contains(path, "\n")) return fail("a depfile cannot name ", quote(path));
    rule += cat(" \\\n  ", escaped(path));
    removable += cat(escaped(path), ":\n");
  }
  return cat(rule, '\n', removable);
}

}  // namespace rc::bytecode

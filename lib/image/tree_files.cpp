#include "image/tree_files.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <algorithm>

#include "image/makefile.h"
#include "image/paths.h"
#include "support/files.h"

namespace rc::image {
namespace {

/// Starts a path whose folder is known, and is followed by the folder's number.
constexpr char kOwnFolder = '\x02';

constexpr size_t kMostFiles = 1'000'000;

std::string withoutDots(std::string_view path) {
  llvm::SmallString<256> plain(path);
  llvm::sys::path::remove_dots(plain, true);
  return std::string(plain);
}

}  // namespace

std::string TreeFiles::File::directory() const {
  const std::string_view parent = parentOf(relative());
  return cat(kOwnFolder, folder, parent.empty() ? "" : "/", parent);
}

Expected<TreeFiles> TreeFiles::list(const std::vector<std::string>& folders) {
  TreeFiles tree;
  for (const std::string& folder : folders) {
    const std::string prefix = folder == "." ? "" : folder.ends_with('/') ? folder : folder + '/';
    RC_TRY(tree.add(prefix, tree.folderNames_.size(), prefix.size()));
    llvm::SmallString<256> real;
    std::ignore = llvm::sys::fs::real_path(folder, real);
    tree.folderNames_.emplace_back(baseName(real.str()));
  }
  tree.votes_.resize(folders.size());
  return tree;
}

Expected<void> TreeFiles::add(const std::string& directory, size_t folder, size_t nameStart) {
  const auto entries = listDirectory(directory.empty() ? "." : directory);
  if (!entries) return Failure(entries.error());
  for (const DirectoryEntry& entry : *entries) {
    if (entry.name.starts_with('.')) continue;
    std::string path = directory + entry.name;
    if (entry.kind == FileKind::Directory) {
      RC_TRY(add(path + '/', folder, nameStart));
    } else if (entry.kind == FileKind::Regular || llvm::sys::fs::is_regular_file(path)) {
      if (files_.size() == kMostFiles)
        return fail("with ", quote(path), " there are more files than the limit of ", kMostFiles,
                    ": name the device's own folders");
      byPath_[path.substr(nameStart)].push_back(files_.size());
      files_.push_back({std::move(path), folder, nameStart});
    }
  }
  return {};
}

std::vector<std::pair<const TreeFiles::File*, std::string_view>> TreeFiles::endsOf(
    std::string_view path) const {
  std::vector<std::pair<const File*, std::string_view>> found;
  size_t start = 0;
  do {
    if (const auto files = byPath_.find(path.substr(start)); files != byPath_.end()) {
      for (const size_t index : files->second)
        found.emplace_back(&files_[index], path.substr(0, std::max<size_t>(start, 1) - 1));
    }
  } while ((start = path.find('/', start) + 1) != 0);
  return found;
}

void TreeFiles::learnFrom(std::string_view path) {
  if (!path.starts_with("device/") && !path.starts_with("vendor/")) return;
  for (const auto& [file, prefix] : endsOf(path)) {
    if (!path.ends_with(".mk") || contains(file->relative(), "/"))
      ++votes_[file->folder][std::string(prefix)];
  }
}

bool TreeFiles::mayBeAt(size_t folder, std::string_view prefix) const {
  if (prefix.starts_with(kOwnFolder)) return prefix.substr(1) == cat(folder);
  if (prefix.empty() || prefix == std::string_view(&make::kUnknown, 1)) return true;
  if (prefix.starts_with("device/") || prefix.starts_with("vendor/")) {
    if (folderNames_[folder] == baseName(prefix)) return true;
  }
  const auto& votes = votes_[folder];
  const auto best = std::ranges::max_element(votes, {}, [](auto& vote) { return vote.second; });
  return best != votes.end() && best->first == prefix;
}

const TreeFiles::File* TreeFiles::resolve(std::string_view path) const {
  const std::string plain = withoutDots(path);
  for (const auto& [file, prefix] : endsOf(plain)) {
    if (mayBeAt(file->folder, prefix)) return file;
  }
  return nullptr;
}

std::vector<std::pair<const TreeFiles::File*, std::string>> TreeFiles::filesBelow(
    std::string_view path) const {
  const std::string plain = withoutDots(path) + '/';
  std::vector<std::pair<const File*, std::string>> found;
  for (size_t folder = 0; folder < folderNames_.size(); ++folder) {
    for (size_t start = 0; start <= plain.size(); start = plain.find('/', start) + 1) {
      const std::string_view within = std::string_view(plain).substr(start);
      if (mayBeAt(folder, plain.substr(0, std::max<size_t>(start, 1) - 1))) {
        for (auto each = byPath_.lower_bound(within);
             each != byPath_.end() && each->first.starts_with(within); ++each) {
          for (const size_t index : each->second) {
            if (files_[index].folder == folder)
              found.emplace_back(&files_[index], each->first.substr(within.size()));
          }
        }
      }
      if (within.empty()) break;
    }
  }
  return found;
}

}  // namespace rc::image

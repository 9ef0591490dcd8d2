#include "bytecode/sources.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <algorithm>

#include "support/text_file.h"

namespace rc::bytecode {
namespace {

std::string absolute(const std::string& path) {
  llvm::SmallString<256> result(path);
  std::ignore = llvm::sys::fs::make_absolute(result);
  llvm::sys::path::remove_dots(result, true);
  return std::string(result);
}

}  // namespace

Expected<Sources> gatherFiles(const std::vector<std::string>& paths,
                              const language::Environment& environment) {
  std::string common = absolute(paths.front());
  for (const std::string& path : paths) {
    common.erase(std::ranges::mismatch(common, absolute(path)).in1, common.end());
  }
  const size_t folderLength = common.rfind('/');

  Sources sources{.contents = {.dialect = environment.dialect}};
  for (const std::string& path : paths) {
    auto text = readVerbatim(path);
    if (!text) return Failure(text.error());
    const std::string& name =
        sources.contents.entries.emplace_back(absolute(path).substr(folderLength));
    if (!sources.scripts.contains(name)) {
      sources.add(std::make_unique<SourceScript>(name, path, std::move(*text), environment));
    }
  }
  return sources;
}

}  // namespace rc::bytecode

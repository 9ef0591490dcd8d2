#include "sim/revision.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Program.h>

#include "support/files.h"

namespace rc::sim {
namespace {

/// Runs git with an index of its own, and returns the first line that it prints.
Expected<std::string> git(const TemporaryFolder& scratch, const std::string& folder,
                          std::initializer_list<llvm::StringRef> words) {
  const std::string index = cat("GIT_INDEX_FILE=", scratch.path(), "/index");
  const std::string output = scratch.path() + "/output";
  std::vector<llvm::StringRef> command = {"env", index, "git", "-C", folder};
  command.insert(command.end(), words);
  RC_TRY(scratch.write("/output", ""));
  const int status = llvm::sys::ExecuteAndWait(
      "/usr/bin/env", command, /*Env=*/{},
      {llvm::StringRef(), llvm::StringRef(output), llvm::StringRef(output)});
  std::string line(split(readFile(output).value_or(""), '\n').front());
  if (status != 0) return fail(line.empty() ? "git has failed" : printable(line));
  return line;
}

}  // namespace

Expected<std::string> exportRevision(const std::string& folder, const std::string& revision,
                                     const TemporaryFolder& into) {
  // A tree's makefiles are matched to it by its folder's name.
  llvm::SmallString<128> real;
  if (const std::error_code error = llvm::sys::fs::real_path(folder, real))
    return failWithCode(error.value(), quote(folder));
  std::string copy = cat(into.path(), "/files/", llvm::sys::path::filename(real).str());

  std::string top;
  std::string tree;
  RC_TRY(assign(top, git(into, folder, {"rev-parse", "--show-toplevel"})));
  RC_TRY(assign(
      tree, git(into, folder, {"rev-parse", "--verify", "--end-of-options", revision + ":./"})));
  RC_TRY(git(into, top, {"read-tree", "--no-sparse-checkout", tree}));
  RC_TRY(git(into, top, {"checkout-index", "--all", cat("--prefix=", copy, '/')}));
  return copy;
}

}  // namespace rc::sim

#include "bytecode/inputs.h"

#include <algorithm>

namespace rc::bytecode {

Expected<std::vector<std::string>> scriptsIn(const image::Root& root, std::string_view directory) {
  const auto entries = root.list(directory);
  if (!entries) return Failure(entries.error());
  std::vector<std::string> paths;
  for (const DirectoryEntry& entry : *entries) {
    if (entry.kind == FileKind::Regular)
      paths.push_back(image::tidyPath(cat(directory, '/', entry.name)));
  }
  return paths;
}

Fingerprint fingerprint(const image::Root& root, std::string_view path) {
  if (const auto text = root.read(path)) return {format::Input::Kind::File, format::hash(*text)};
  if (const auto paths = scriptsIn(root, path))
    return {format::Input::Kind::Directory, format::hash(join(*paths, "\n"))};
  return {};
}

std::optional<std::string_view> findChangedInput(const Program& program, const image::Root& root) {
  const auto isShipped = [&](const format::Unit& unit) {
    return root.has(program.text(unit.path));
  };
  if (std::ranges::none_of(program.tables().units, isShipped)) return std::nullopt;

  for (const format::Input& input : program.tables().inputs) {
    const std::string_view path = program.text(input.path);
    if (fingerprint(root, path) != Fingerprint{input.kind, std::bit_cast<uint64_t>(input.hash)})
      return path;
  }
  return std::nullopt;
}

}  // namespace rc::bytecode

#include "lint/project.h"

#include <algorithm>

namespace rc::lint {
namespace {

Expected<Project> openFileAlone(const std::string& path, std::optional<int> api) {
  image::Image image = image::Image::of({}, api);
  image.environment.ids.assumePartitionNames();
  auto compilation = bytecode::Compilation::of(bytecode::gatherFiles({path}, image.environment));
  if (!compilation) return Failure(compilation.error());
  return Project{Project::Kind::File, std::move(image), std::move(*compilation)};
}

bool isImage(const image::Image& image) {
  const auto has = [&](std::string_view path) { return image.root.has(path); };
  return has(image::firstScript(image.dialect())) ||
         std::ranges::any_of(image::scriptDirectories(image.dialect()), has);
}

}  // namespace

Expected<std::vector<Project>> openProjects(const std::string& path, std::optional<int> api) {
  std::vector<Project> projects;
  std::vector<std::string> files;
  if (auto root = image::Root::open(path); !root) {
    files.push_back(path);
  } else if (image::Image image = image::Image::of(*root, api); isImage(image)) {
    auto compilation = bytecode::Compilation::of(bytecode::gatherImage(image));
    if (!compilation) return Failure(compilation.error());
    projects.push_back({Project::Kind::Image, std::move(image), std::move(*compilation)});
  } else {
    for (const std::string& file : root->filesBelow("/")) {
      if (image::isScriptName(file)) files.push_back(root->find(file)->hostPath);
    }
    if (files.empty()) return fail("there is no init script in ", quote(path));
  }

  for (const std::string& file : files) {
    auto project = openFileAlone(file, api);
    if (!project) return Failure(project.error());
    projects.push_back(std::move(*project));
  }
  return projects;
}

}  // namespace rc::lint

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bytecode/compilation.h"
#include "image/image.h"

namespace rc::lint {

/// Scripts that init loads together: a whole image, or one file by itself.
struct Project {
  enum class Kind { File, Image };

  Kind kind;
  image::Image image;  ///< Without files if the project is one file.
  bytecode::Compilation compilation;
};

/// A file is one project, and so is an image. In any other folder each script is one.
Expected<std::vector<Project>> openProjects(const std::string& path, std::optional<int> api);

}  // namespace rc::lint

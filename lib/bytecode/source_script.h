#pragma once

#include <memory>

#include "image/image.h"
#include "language/checked_script.h"

namespace rc::bytecode {

/// A script that has been parsed and checked, with everything that points into its text.
struct SourceScript {
  SourceScript(std::string pathOnDevice, std::string hostPath, std::string text,
               const language::Environment& environment);

  static Expected<std::unique_ptr<SourceScript>> read(const image::Image& image,
                                                      const std::string& path);

  std::string devicePath;
  SourceFile file;
  syntax::Script syntax;
  Diagnostics diagnostics;
  language::CheckedScript checked;
};

}  // namespace rc::bytecode

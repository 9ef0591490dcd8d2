#pragma once

#include <memory>
#include <optional>

#include "bytecode/program.h"
#include "image/image.h"
#include "image/level.h"
#include "property/contexts.h"
#include "support/diagnostic.h"
#include "vm/journal.h"

namespace rc::vm {

/// Where init looks for the image's precompiled scripts. Android's init ignores this folder's
/// files.
constexpr std::string_view kPrecompiledPath = "/system/etc/init/hw/init.rcb";

/// States the API level on the kernel's command line, or in bootconfig.
constexpr std::string_view kLevelParameter = "rcexec.api";

/// What a machine runs.
struct Boot {
  /// Without a `program`, takes the image's precompiled one if it is sound and up to date.
  static Expected<Boot> prepare(image::Root root, std::optional<int> api,
                                std::unique_ptr<bytecode::Program> program, Journal& journal);

  image::Image image;
  property::Contexts contexts;
  /// If null, each script is compiled when it is loaded.
  std::unique_ptr<bytecode::Program> program;
  /// If the image declares no level as yet, those that its /system is expected to have.
  std::optional<image::LevelRange> expectedLevels;
};

/// Fails if `api` is given and is not the level that the program was compiled for.
Expected<void> checkLevel(const bytecode::Program& program, std::optional<int> api);

/// Reads a compiled program, or compiles a script, whose mistakes go to the log.
Expected<std::unique_ptr<bytecode::Program>> openProgram(const std::string& path,
                                                         const image::Image& image,
                                                         Journal& journal);

/// Logs a mistake in a script on one line.
void logDiagnostic(Journal& journal, const Diagnostic& diagnostic);

}  // namespace rc::vm

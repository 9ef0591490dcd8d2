#pragma once

#include <map>
#include <memory>
#include <set>

#include "bytecode/lowering.h"
#include "bytecode/source_script.h"

namespace rc::bytecode {

/// The scripts that go into one program.
struct Sources {
  void add(std::unique_ptr<SourceScript> script) {
    contents.units.emplace(script->devicePath, &script->checked);
    scripts.emplace(script->devicePath, std::move(script));
  }

  Contents contents;
  /// By the device's path.
  std::map<std::string, std::unique_ptr<SourceScript>, std::less<>> scripts;
  /// Those that only ro.boot.init_rc or an unlikely value of a property can select.
  std::set<std::string, std::less<>> unreachable;
  /// The directories in which a new file could match an import.
  std::set<std::string> searched;
};

/// Finds whatever init could load from the image, for any values of the properties.
Expected<Sources> gatherImage(const image::Image& image);

/// Reads files of the host. On the device they are named as if the folder that holds them all were
/// /.
Expected<Sources> gatherFiles(const std::vector<std::string>& paths,
                              const language::Environment& environment);

}  // namespace rc::bytecode

#pragma once

#include <memory>

#include "bytecode/source_script.h"
#include "image/inventory.h"

namespace rc::lint {

/// A script at one place on the device. A source that is installed twice is two of these.
struct Script {
  enum class Presence {
    Never,     ///< Nothing that init reads leads to it.
    Possible,  ///< Another boot mode, a property or another tree may bring it in.
    Loaded,    ///< An ordinary boot of the devices in `variants` reads it.
  };

  const std::string& devicePath() const { return installed->devicePath; }
  const SourceFile& file() const { return source->file; }
  const language::CheckedScript& checked() const { return source->checked; }

  const image::InstalledFile* installed;
  const bytecode::SourceScript* source;
  Presence presence = Presence::Never;
  image::Variants variants;
  bool readByInit = false;  ///< Without an import.
  bool isVendors = false;   ///< Its commands run as vendor_init.
};

/// Whether some device surely loads both.
inline bool loadTogether(const Script& a, const Script& b) {
  return &a == &b || image::overlap(a.variants, b.variants);
}

/// The words with which a script names others to load.
std::vector<const syntax::Word*> importsOf(const language::CheckedScript& script,
                                           const language::Dialect& dialect);

}  // namespace rc::lint

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "language/decode.h"
#include "support/diagnostic.h"

namespace rc::language {

/// What ueventd keeps of one ueventd.rc.
struct UeventdScript {
  /// A /dev or /sys line.
  struct Permission {
    std::string pattern;
    std::string attribute;  ///< Of a /sys line.
    uint32_t mode;
    Id user;
    Id group;
    bool starsMatchSlashes;  ///< no_fnm_pathname
  };

  /// A `subsystem` or `driver` section: where the nodes of such devices go.
  struct Naming {
    enum class Source { DevPath, DevName, SysName };

    std::string name;
    Source source = Source::DevPath;
    std::string directory = "/dev";
  };

  struct FirmwareHandler {
    std::string devicePath;
    Id user;
    Id group;
    std::string program;
  };

  std::vector<std::string> imports;  ///< Not expanded.
  std::vector<Permission> nodes;
  std::vector<Permission> attributes;
  std::vector<Naming> subsystems;
  std::vector<Naming> drivers;
  std::vector<std::string> firmwareDirectories;
  std::vector<FirmwareHandler> firmwareHandlers;
  std::vector<std::string> parallelRestoreconDirectories;

  // A later file overrules an earlier one only in the settings that it gives.
  std::optional<bool> handlesModaliases;
  std::optional<bool> parallelRestorecon;
  std::optional<bool> parallelMainLoop;
  std::optional<uint64_t> mostWorkers;
  std::optional<uint64_t> receiveBufferBytes;
};

/// Drops what ueventd drops, and says why.
UeventdScript readUeventdScript(const SourceFile& file, const Environment& environment,
                                Diagnostics& diagnostics);

}  // namespace rc::language

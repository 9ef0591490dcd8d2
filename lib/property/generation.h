#pragma once

#include <string_view>

#include "property/rules.h"

namespace rc::property {

/// How bionic finds the properties.
enum class Layout {
  Workspace,      ///< A flat list, in a file without a name that each process inherits.
  FlatFile,       ///< That list, as a file.
  SingleFile,     ///< A trie, as a file.
  PrefixedFiles,  ///< A trie for each context. Readers pick one by reading property_contexts.
  IndexedFiles,   ///< A trie for each context. Readers pick one by property_info.
};

/// The property service of one API level. Every difference between levels is named here, but for
/// the lists of senders in access.cpp and of messages in control.cpp.
struct Generation {
  int api = INT32_MAX;

  // The shared memory.
  Layout layout() const {
    return api <= 17   ? Layout::Workspace
           : api <= 18 ? Layout::FlatFile
           : api <= 23 ? Layout::SingleFile
           : api <= 27 ? Layout::PrefixedFiles
                       : Layout::IndexedFiles;
  }
  size_t areaSize() const { return size_t{api <= 18 ? 32U : api <= 33 ? 128U : 1024U} << 10; }
  bool handsDownWorkspace() const { return api <= 23; }
  bool letsAllListAreas() const { return api <= 25; }
  bool splitsContextsFile() const { return api >= 26; }

  // Names and values.
  size_t longestName() const { return api <= 25 ? 31 : SIZE_MAX; }
  bool checksSpelling() const { return api >= 19; }
  std::string_view lettersNotYetAllowed() const { return api <= 25 ? "@:" : ""; }
  bool hasLongValues() const { return api >= 28; }
  bool requiresUtf8() const { return api >= 28; }

  // Senders.
  bool listsSenders() const { return api <= 20; }
  bool judgesWithoutRoPrefix() const { return api <= 23; }
  bool judgesControlByService() const { return api <= 27; }
  bool knowsBluetoothOfAllUsers() const { return api >= 18; }
  bool hasSystemSocket() const { return api >= 34; }

  // What a set does besides.
  bool announcesNetChange() const { return api <= 25; }
  bool startTakesArguments() const { return api <= 23; }
  bool relabelsOnRequest() const { return api >= 23; }

  // Persistent properties.
  bool storesFilePerProperty() const { return api <= 27; }
  bool distrustsOpenFiles() const { return api >= 18; }
  bool stagesForNextBoot() const { return api >= 34; }

  /// This level's form of `checkSetting`.
  SetResult check(std::string_view name, std::string_view value) const;
  bool isPersistent(std::string_view name) const {
    return name.starts_with("persist.") || (stagesForNextBoot() && name.starts_with("next_boot."));
  }
};

}  // namespace rc::property

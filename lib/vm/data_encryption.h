#pragma once

#include <vector>

#include "language/dialect.h"
#include "language/operands.h"
#include "property/rules.h"

namespace rc::vm {

enum class DataEncryption {
  NotOffered,
  Unencrypted,
  FileBased,
  DiskPending,  ///< Vold has yet to encrypt the whole disk.
  DiskLocked,   ///< Vold has yet to decrypt it.
};

/// How init tells the scripts what has become of /data.
struct DataNews {
  std::vector<property::Setting> settings;
  std::string_view event;  ///< May be empty.
};

DataNews newsAfterMountAll(DataEncryption encryption, const language::Dialect& dialect);

/// Before there was `mount_all`, a `mount` of /data that had succeeded did the same.
DataNews newsAfterMount(const language::Arguments& arguments, const language::Dialect& dialect);

}  // namespace rc::vm

#pragma once

#include "image/root.h"
#include "language/dialect.h"
#include "property/store.h"

namespace rc::vm {

/// Whether an entry of /apex is an APEX under its own name, and not one version of it.
bool isActiveApex(const DirectoryEntry& entry);

/// What apexd says about the APEXes that it has found.
constexpr const char* kApexList = "/apex/apex-info-list.xml";

struct ApexScript {
  std::string path;
  bool isVendors;  ///< Its APEX came with the vendor or odm partition, and the level heeds that.
};

/// The scripts of the APEXes, in the order of loading. Of NAME.rc and each NAME.NNrc, it takes the
/// one for the highest level that init has.
std::vector<ApexScript> apexScripts(const image::Root& root, const language::Dialect& dialect,
                                    const property::Store& properties);

}  // namespace rc::vm

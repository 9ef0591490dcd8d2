#include "property/contexts_files.h"

namespace rc::property {

std::vector<ContextsFile> readContextsFiles(Generation generation, const ContextsReader& read) {
  std::vector<ContextsFile> files;
  const auto add = [&](std::string path) {
    auto text = read(path);
    if (text) files.push_back({std::move(path), std::move(*text)});
    return text.has_value();
  };
  const bool isIndexed = generation.layout() == Layout::IndexedFiles;
  if (!isIndexed && (add("/property_contexts") || !generation.splitsContextsFile())) return files;

  // Recovery images keep the files at their root.
  const bool partitioned = add("/system/etc/selinux/plat_property_contexts");
  const auto addOf = [&](std::string_view partition, std::string_view stem) {
    return add(cat(partitioned ? cat('/', partition, "/etc/selinux") : "", '/', stem,
                   "_property_contexts"));
  };
  if (!partitioned && !addOf("system", "plat") && !isIndexed) return files;
  if (isIndexed) addOf("system_ext", "system_ext");
  if (!isIndexed || !addOf("vendor", "vendor")) addOf("vendor", "nonplat");
  if (isIndexed) addOf("product", "product");
  if (isIndexed) addOf("odm", "odm");
  return files;
}

}  // namespace rc::property

#include "image/declared_properties.h"

namespace rc::image {

property::Contexts loadPropertyContexts(const Image& image, std::vector<std::string>& problems) {
  // Recovery images keep the files at their root.
  const bool partitioned = image.root.has("/system/etc/selinux/plat_property_contexts");
  std::vector<property::ContextsFile> files;
  for (const std::string_view partition : {"system", "system_ext", "vendor", "product", "odm"}) {
    std::string path = cat(partitioned ? cat('/', partition, "/etc/selinux") : "", '/',
                           partition == "system" ? "plat" : partition, "_property_contexts");
    if (auto text = image.root.read(path)) files.push_back({std::move(path), std::move(*text)});
  }
  return property::Contexts::build(files, image.dialect().vendorApi >= 30, problems);
}

}  // namespace rc::image

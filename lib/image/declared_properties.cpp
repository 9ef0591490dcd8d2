#include "image/declared_properties.h"

#include "property/contexts_files.h"

namespace rc::image {

property::Contexts loadPropertyContexts(const Image& image, std::vector<std::string>& problems) {
  const property::Generation generation{image.dialect().api};
  const auto files = property::readContextsFiles(generation, [&](const std::string& path) {
    auto text = image.root.read(path);
    return text ? std::optional(std::move(*text)) : std::nullopt;
  });
  if (generation.layout() != property::Layout::IndexedFiles)
    return property::Contexts::buildFromPrefixes(files, problems);
  return property::Contexts::build(files, image.dialect().vendorApi >= 30, problems);
}

}  // namespace rc::image

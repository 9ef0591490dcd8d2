#include "image/paths.h"

#include "image/root.h"

namespace rc::image {

std::string canonicalPath(std::string_view path) {
  constexpr std::pair<std::string_view, std::string_view> kLinks[] = {
      {"/bin", "/system/bin"},
      {"/etc", "/system/etc"},
      {"/system/vendor", "/vendor"},
      {"/system/product", "/product"},
      {"/system/system_ext", "/system_ext"},
      {"/system/apex", "/apex"},
      {"/vendor/odm", "/odm"},
  };
  std::string tidy = tidyPath(path);
  for (const auto& [link, target] : kLinks) {
    if (isWithin(tidy, link)) tidy.replace(0, link.size(), target);
  }
  return tidy;
}

}  // namespace rc::image

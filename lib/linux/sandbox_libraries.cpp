#include "linux/sandbox_libraries.h"

#include <link.h>
#include <sys/stat.h>

#include "support/files.h"
#include "support/paths.h"

namespace rc::os {

Expected<OwnLibraries> OwnLibraries::read() {
  OwnLibraries libraries;
  ::dl_iterate_phdr(
      [](dl_phdr_info* object, size_t /*size*/, void* found) {
        // The program itself and the vDSO have no path.
        if (object->dlpi_name[0] == '/')
          static_cast<OwnLibraries*>(found)->contents_.try_emplace(object->dlpi_name);
        return 0;
      },
      &libraries);
  for (auto& [path, content] : libraries.contents_) RC_TRY(assign(content, readFile(path)));
  return libraries;
}

Expected<void> OwnLibraries::install() const {
  for (const auto& [path, content] : contents_) {
    if (exists(path)) continue;
    for (size_t slash = 0; (slash = path.find('/', slash + 1)) != std::string::npos;)
      ::mkdir(path.substr(0, slash).c_str(), 0755);
    if (const auto written = replaceFile(path, content, 0755); !written)
      return failFrom(written.error(), "this rcexec is not static, and the image lacks a library");
  }
  return {};
}

}  // namespace rc::os

#include "framework/library.h"

#include <dlfcn.h>

namespace rc::framework {

Expected<Library> Library::load(const std::string& name) {
  // dlopen would take an empty name for the program itself.
  if (name.empty()) return fail("the name of the library is empty");
  void* handle = ::dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (!handle) return fail("cannot load ", quote(name), ": ", ::dlerror());
  return Library(handle);
}

void* Library::address(const std::string& symbol) const { return ::dlsym(handle_, symbol.c_str()); }

}  // namespace rc::framework

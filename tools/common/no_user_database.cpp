// LLVM Support looks users up to expand ~ in paths, which no tool ever asks for. In a static
// program glibc would do that by loading shared libraries, so the linker sends the calls here.

#include <pwd.h>

extern "C" {
// NOLINTBEGIN(readability-identifier-naming)
passwd* __wrap_getpwnam(const char* /*name*/) { return nullptr; }
passwd* __wrap_getpwuid(uid_t /*uid*/) { return nullptr; }

int __wrap_getpwnam_r(const char* /*name*/, passwd* /*entry*/, char* /*buffer*/, size_t /*size*/,
                      passwd** found) {
  *found = nullptr;
  return 0;
}

int __wrap_getpwuid_r(uid_t /*uid*/, passwd* /*entry*/, char* /*buffer*/, size_t /*size*/,
                      passwd** found) {
  *found = nullptr;
  return 0;
}
// NOLINTEND(readability-identifier-naming)
}

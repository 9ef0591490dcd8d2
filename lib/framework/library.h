#pragma once

#include <string>

#include "support/expected.h"

namespace rc::framework {

/// A shared library. It is never unloaded, since it may have left threads or handlers behind.
class Library {
 public:
  /// Binds every symbol now, so that zygote's children have none left to bind.
  static Expected<Library> load(const std::string& name);

  /// Null if the library does not define it.
  template <typename Function>
  Function* find(const std::string& symbol) const {
    return reinterpret_cast<Function*>(address(symbol));
  }

 private:
  explicit Library(void* handle) : handle_(handle) {}
  void* address(const std::string& symbol) const;

  void* handle_;
};

}  // namespace rc::framework

#pragma once

#include <selinux/selinux.h>

#include <string_view>

namespace rc::selinux {

/// A context that libselinux hands out through a pointer.
class OwnedContext {
 public:
  OwnedContext() = default;
  OwnedContext(const OwnedContext&) = delete;
  OwnedContext& operator=(const OwnedContext&) = delete;
  ~OwnedContext() { ::freecon(text_); }

  char** out() { return &text_; }
  const char* get() const { return text_; }
  std::string_view text() const { return text_ ? text_ : ""; }

 private:
  char* text_ = nullptr;
};

}  // namespace rc::selinux

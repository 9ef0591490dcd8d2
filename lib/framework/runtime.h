#pragma once

#include <string>
#include <string_view>

#include "framework/layout.h"
#include "framework/preload.h"
#include "framework/process_title.h"
#include "property/client.h"

namespace rc::framework {

/// The values of ro.factorytest.
enum class FactoryTest { Off, LowLevel, HighLevel };

/// What a framework process knows of the system around it. Zygote's children inherit it.
class Runtime {
 public:
  Runtime(Layout layout, ProcessTitle title);

  const Layout& layout() const { return layout_; }
  ProcessTitle& title() { return title_; }
  Preloaded& preloaded() { return preloaded_; }

  /// Empty if it is unset.
  std::string property(std::string_view name) const { return properties_.get(name).value_or(""); }
  Expected<void> setProperty(std::string_view name, std::string_view value) const {
    return properties_.set(name, value);
  }

  /// Whether the value is one of Android's words for true.
  bool isTrue(std::string_view name) const;

  FactoryTest factoryTest() const;

  /// Whether vold has asked for the least framework, while it encrypts /data or awaits a password.
  bool coreOnly() const;

 private:
  Layout layout_;
  ProcessTitle title_;
  Preloaded preloaded_;
  property::Client properties_;
};

}  // namespace rc::framework

#include "framework/runtime.h"

namespace rc::framework {

Runtime::Runtime(Layout layout, ProcessTitle title)
    : layout_(std::move(layout)),
      title_(title),
      properties_(layout_.propertyAreas(), layout_.propertySocket()) {}

bool Runtime::isTrue(std::string_view name) const {
  const std::string value = property(name);
  return value == "1" || value == "y" || value == "yes" || value == "on" || value == "true";
}

FactoryTest Runtime::factoryTest() const {
  const std::string mode = property("ro.factorytest");
  if (mode == "1") return FactoryTest::LowLevel;
  return mode == "2" ? FactoryTest::HighLevel : FactoryTest::Off;
}

bool Runtime::coreOnly() const {
  const std::string state = property("vold.decrypt");
  return state == "trigger_restart_min_framework" || state == "1";
}

}  // namespace rc::framework

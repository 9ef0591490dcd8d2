#include "image/bootloader_properties.h"

namespace rc::image {

void deriveFromBootloader(const language::Dialect& dialect, const PropertySink& sink) {
  const auto set = [&](std::string_view name, std::string_view value) {
    if (!sink.current.has(name)) sink.set(name, std::string(value));
  };
  const auto copy = [&](std::string_view name, std::string_view source, std::string_view fallback) {
    const std::string_view value = sink.current.get(source);
    set(name, value.empty() ? fallback : value);
  };

  if (dialect.publishesEmptySerialNumber() || !sink.current.get("ro.boot.serialno").empty())
    copy("ro.serialno", "ro.boot.serialno", "");
  copy("ro.bootmode", "ro.boot.mode", "unknown");
  copy("ro.baseband", "ro.boot.baseband", "unknown");
  if (dialect.publishesCarrier()) copy("ro.carrier", "ro.boot.carrier", "unknown");
  copy("ro.bootloader", "ro.boot.bootloader", "unknown");
  copy("ro.hardware", "ro.boot.hardware", "unknown");
  copy("ro.revision", "ro.boot.revision", "0");
  if (dialect.publishesFactoryTest()) {
    const std::string_view mode = sink.current.get("ro.bootmode");
    set("ro.factorytest", mode == "factory" ? "1" : mode == "factory2" ? "2" : "0");
  }
}

}  // namespace rc::image

#include "image/derived_properties.h"

#include <algorithm>

namespace rc::image {
namespace {

void setIfUnset(const PropertySink& sink, std::string_view name, std::string_view value) {
  if (!value.empty() && sink.current.get(name).empty()) sink.set(name, std::string(value));
}

std::string_view getOr(const PropertySink& sink, std::string_view name, std::string_view fallback) {
  const std::string_view value = sink.current.get(name);
  return value.empty() ? fallback : value;
}

void deriveProduct(const PropertySink& sink) {
  const auto usual = split("product,odm,vendor,system_ext,system", ',');
  auto order = split(sink.current.get("ro.product.property_source_order"), ',');
  const auto isKnown = [&](std::string_view source) {
    return std::ranges::find(usual, source) != usual.end();
  };
  if (!std::ranges::all_of(order, isKnown)) order = usual;

  for (const char* name : {"brand", "device", "manufacturer", "model", "name"}) {
    for (const std::string_view source : order) {
      setIfUnset(sink, cat("ro.product.", name),
                 sink.current.get(cat("ro.product.", source, '.', name)));
    }
  }
}

void deriveFingerprints(const PropertySink& sink) {
  const auto get = [&](std::string_view name) { return getOr(sink, name, "unknown"); };
  const auto fingerprint = [&](std::string_view id) {
    return cat(get("ro.product.brand"), '/', get("ro.product.name"), '/', get("ro.product.device"),
               ':',
               getOr(sink, "ro.build.version.release_or_codename", get("ro.build.version.release")),
               '/', id, '/', get("ro.build.version.incremental"), ':', get("ro.build.type"), '/',
               get("ro.build.tags"));
  };
  if (const std::string_view legacyId = sink.current.get("ro.build.legacy.id"); !legacyId.empty()) {
    const std::string_view digest = sink.current.get("ro.boot.vbmeta.digest");
    setIfUnset(sink, "ro.build.id",
               digest.size() < 8 ? legacyId : cat(legacyId, '.', digest.substr(0, 8)));
    setIfUnset(sink, "ro.build.legacy.fingerprint", fingerprint(legacyId));
  }
  setIfUnset(sink, "ro.build.fingerprint", fingerprint(get("ro.build.id")));
}

void deriveAbiLists(const PropertySink& sink) {
  for (const char* source : {"product", "odm", "vendor", "system"}) {
    if (!sink.current.get("ro.product.cpu.abilist").empty()) return;
    const std::string_view narrow = sink.current.get(cat("ro.", source, ".product.cpu.abilist32"));
    const std::string_view wide = sink.current.get(cat("ro.", source, ".product.cpu.abilist64"));
    setIfUnset(sink, "ro.product.cpu.abilist",
               cat(wide, wide.empty() || narrow.empty() ? "" : ",", narrow));
    setIfUnset(sink, "ro.product.cpu.abilist32", narrow);
    setIfUnset(sink, "ro.product.cpu.abilist64", wide);
  }
}

void deriveVendorLevel(const language::Dialect& dialect, const PropertySink& sink) {
  constexpr int kFirstApiWithDatedLevels = 35;
  const property::Store& current = sink.current;
  auto launched = current.getInt("ro.product.first_api_level");
  if (!launched) launched = current.getInt("ro.build.version.sdk");
  if (!launched) return;
  // From API 35 the vendor level is the year and month of its freeze.
  int64_t level = *launched < kFirstApiWithDatedLevels
                      ? *launched
                      : 202404 + (*launched - kFirstApiWithDatedLevels) * 100;
  // Since then every board has a level, and it counts only if the board has been frozen at one.
  const auto frozen = current.getInt("ro.board.first_api_level");
  if (frozen || dialect.api < kFirstApiWithDatedLevels)
    level = std::min(level, current.getInt("ro.board.api_level").value_or(frozen.value_or(level)));
  setIfUnset(sink, "ro.vendor.api_level", cat(level));
}

void deriveUsbConfig(const PropertySink& sink) {
  constexpr std::string_view kName = "persist.sys.usb.config";
  const bool debuggable = sink.current.isTrue("ro.debuggable");
  const std::string_view config = getOr(sink, kName, "none");
  if (config == "none") {
    sink.set(kName, debuggable ? "adb" : "none");
  } else if (debuggable && !contains(config, "adb")) {
    sink.set(kName, cat(config, ",adb"));
  }
}

}  // namespace

void deriveFromFiles(const language::Dialect& dialect, const PropertySink& sink) {
  if (dialect.api >= 29) {
    deriveProduct(sink);
    deriveFingerprints(sink);
  }
  if (dialect.api >= 31) deriveAbiLists(sink);
  if (dialect.api >= 33) deriveVendorLevel(dialect, sink);
  if (dialect.api >= 26) {
    deriveUsbConfig(sink);
    setIfUnset(sink, "ro.property_service.version", "2");
  }
}

}  // namespace rc::image

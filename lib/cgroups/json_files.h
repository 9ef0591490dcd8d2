#pragma once

#include "image/root.h"
#include "support/json.h"
#include "support/warn.h"

namespace rc::cgroups {

/// Reads JSON as leniently as Android does.
Expected<llvm::json::Object> parseObject(std::string text);

inline std::string textOf(const llvm::json::Object& object, llvm::StringRef key) {
  return orEmpty(object.getString(key)).str();
}

/// Visits the objects of the array `key`.
template <typename Visit>
void forEachIn(const llvm::json::Object& object, llvm::StringRef key, Visit visit) {
  const llvm::json::Array* array = object.getArray(key);
  if (!array) return;
  for (const llvm::json::Value& item : *array) {
    if (const llvm::json::Object* member = item.getAsObject()) visit(*member);
  }
}

/// Visits the system's NAME.json, that for the device's first API level, and the vendor's. Each
/// overrules those before it.
template <typename Visit>
void forEachFile(const image::Root& root, std::string_view name, std::string_view firstApi,
                 const Warn& warn, Visit visit) {
  for (const std::string& path : {cat("/system/etc/", name, ".json"),
                                  cat("/system/etc/task_profiles/", name, '_', firstApi, ".json"),
                                  cat("/vendor/etc/", name, ".json")}) {
    if (!root.has(path)) continue;
    const auto text = root.read(path);
    if (!attempt(text, warn)) continue;
    if (const auto object = parseObject(*text)) {
      visit(*object);
    } else {
      warn(cat(path, " is ignored: ", object.error().message));
    }
  }
}

}  // namespace rc::cgroups

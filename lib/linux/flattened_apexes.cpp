#include "linux/flattened_apexes.h"

#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include <protozero/pbf_reader.hpp>

#include "linux/mounts.h"
#include "property/rules.h"
#include "support/files.h"
#include "vm/apex.h"

namespace rc::os {
namespace {

struct Manifest {
  std::string name;
  int64_t version = 0;
  std::string versionName;
};

Expected<Manifest> readManifest(const std::string& path) {
  using protozero::pbf_wire_type;
  using protozero::tag_and_type;
  const auto bytes = readFile(path);
  RC_TRY(bytes);
  Manifest manifest;
  try {
    for (protozero::pbf_reader message(*bytes); message.next();) {
      switch (message.tag_and_type()) {
        case tag_and_type(1, pbf_wire_type::length_delimited):
          manifest.name = message.get_string();
          break;
        case tag_and_type(2, pbf_wire_type::varint): manifest.version = message.get_int64(); break;
        case tag_and_type(5, pbf_wire_type::length_delimited):
          manifest.versionName = message.get_string();
          break;
        default: message.skip();
      }
    }
  } catch (const protozero::exception& error) {
    return fail(quote(path), " is corrupt: ", std::string_view(error.what()));
  }
  if (contains(manifest.name, "/") || !property::isLegalName(manifest.name))
    return fail(quote(path), " gives the name ", quote(manifest.name));
  return manifest;
}

std::string attribute(std::string_view name, std::string_view value) {
  std::string text = cat(' ', name, "=\"");
  for (const char c : value)
    text += c == '"' || c == '&' || c == '<' ? cat("&#", int{c}, ';') : cat(c);
  return text + '"';
}

/// Returns its element for the list.
Expected<std::string> activate(const std::string& directory) {
  const auto manifest = readManifest(directory + "/apex_manifest.pb");
  RC_TRY(manifest);
  const std::string point = "/apex/" + manifest->name;
  ::mkdir(point.c_str(), 0755);
  RC_TRY(mountAt(point, "", directory, MS_BIND));
  return cat("  <apex-info", attribute("moduleName", manifest->name),
             attribute("modulePath", directory), attribute("preinstalledModulePath", directory),
             attribute("versionCode", cat(manifest->version)),
             attribute("versionName", manifest->versionName),
             R"( isFactory="true" isActive="true" lastUpdateMillis="0"/>)", '\n');
}

Expected<void> writeList(const std::string& elements, const selinux::Labels& labels) {
  const auto file = openFile(vm::kApexList, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW, 0644);
  RC_TRY(file);
  RC_TRY(writeAll(file->get(), cat("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<apex-info-list>\n",
                                   elements, "</apex-info-list>\n")));
  return labels.restore(vm::kApexList);
}

}  // namespace

void activateFlattenedApexes(int api, const selinux::Labels& labels, const Warn& warn) {
  std::string elements;
  for (const char* home : {"/system/apex", "/system_ext/apex", "/product/apex", "/vendor/apex"}) {
    for (const auto& entry : entriesOf(home)) {
      if (entry.kind != FileKind::Directory || entry.name.starts_with('.')) continue;
      const auto element = activate(cat(home, '/', entry.name));
      if (attempt(element, warn)) elements += *element;
    }
  }
  // linkerconfig reads it.
  if (api >= 31) attempt(writeList(elements, labels), warn);
}

}  // namespace rc::os

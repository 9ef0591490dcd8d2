#include "image/property_files.h"

#include <algorithm>
#include <map>

#include "image/bootloader_properties.h"
#include "image/derived_properties.h"
#include "image/property_misreadings.h"
#include "language/expansion.h"
#include "support/text_file.h"

namespace rc::image {
namespace {

struct Assignment {
  std::string_view name;
  std::string_view value;
};

std::optional<Assignment> readAssignment(std::string_view line) {
  line = trim(line);
  const size_t equals = line.find('=');
  if (line.starts_with('#') || equals == std::string_view::npos) return std::nullopt;
  return Assignment{trim(line.substr(0, equals)), trim(line.substr(equals + 1))};
}

/// A filter is a name, or a prefix and a star.
bool passes(std::string_view name, std::string_view filter) {
  if (filter.ends_with('*')) return name.starts_with(filter.substr(0, filter.size() - 1));
  return filter.empty() || name == filter;
}

class Loader {
 public:
  Loader(const Image& image, const PropertySink& sink) : image_(image), sink_(sink) {}

  /// Says whether the file could be read.
  bool load(std::string_view path, std::string_view filter = {}) {
    constexpr size_t kMostFiles = 1000;
    if (std::ranges::find(open_, path) != open_.end() || ++files_ > kMostFiles) {
      complain(path, cat(quote(path),
                         " is not read again: the .prop files import each other without end"));
      return false;
    }
    const auto text = image_.root.read(path, Root::LastLink::Keep);
    if (!text) {
      if (text.error().code != ENOENT && text.error().code != ENOTDIR)
        complain(path, "properties are lost: " + text.error().message);
      return false;
    }
    for (const Misreading& misreading : findPropertyMisreadings(*text))
      complain(path, cat(printable(path), ':', misreading.line, ": ", misreading.message));

    open_.emplace_back(path);
    const size_t nul = text->find('\0');
    const size_t end = nul == std::string::npos ? nul : text->rfind('\n', nul) + 1;
    size_t number = 0;
    for (const std::string_view line : split(std::string_view(*text).substr(0, end), '\n')) {
      const auto done = readLine(trim(line), filter);
      ++number;
      if (!done) sink_.warn(cat(printable(path), ':', number, ": ", done.error().message));
    }
    open_.pop_back();
    return true;
  }

  void loadEach(std::initializer_list<std::string_view> paths) {
    for (const std::string_view path : paths) load(path);
  }

  /// Newer partitions keep their file in etc/.
  void loadPartition(std::string_view partition) {
    if (load(cat(partition, "/etc/build.prop"))) return;
    loadEach({cat(partition, "/default.prop"), cat(partition, "/build.prop")});
  }

  void commit() {
    for (const auto& [name, value] : gathered_) sink_.set(name, value);
  }

 private:
  void complain(std::string_view path, const std::string& message) const {
    sink_.badFile ? sink_.badFile(path, message) : sink_.warn(message);
  }

  Expected<void> readLine(std::string_view line, std::string_view filter) {
    if (filter.empty() && image_.dialect().api >= 21 && consumePrefix(line, "import ")) {
      return import(trim(line));
    }
    const auto assignment = readAssignment(line);
    if (!assignment || !passes(assignment->name, filter)) return {};
    const auto [name, value] = *assignment;
    if (name.starts_with(kByteOrderMark) || !isUtf8(line)) return {};  // A misreading.
    if (property::isControl(name) || name == "sys.powerctl" ||
        name == "selinux.restorecon_recursive") {
      return fail(quote(name), " cannot be set from a file");
    }
    if (const auto legal = property::checkSetting(name, value); !legal)
      return fail(legal.error().reason);
    if (sink_.checkVendor && image_.dialect().isVendorScript(open_.back()))
      RC_TRY(sink_.checkVendor({std::string(name), std::string(value)}));
    if (image_.dialect().laterPropertyFilesWin()) {
      if (sink_.checkType) RC_TRY(sink_.checkType({std::string(name), std::string(value)}));
      gathered_[std::string(name)] = value;
    } else {
      sink_.set(name, value);  // Files repeat ro.* names, and the first one stays.
    }
    return {};
  }

  Expected<void> import(std::string_view rest) {
    const std::string_view word = rest.substr(0, rest.find(' '));
    const auto path = image_.dialect().api >= 29
                          ? language::expand(word, image_.dialect(), sink_.current)
                          : std::string(word);
    if (path) load(*path, trim(rest.substr(word.size())));
    return path || path.error().rule == language::rule::kUnsetPropertyExpansion
               ? Expected<void>()
               : fail(path.error().message);
  }

  const Image& image_;
  const PropertySink& sink_;
  std::map<std::string, std::string> gathered_;
  std::vector<std::string> open_;
  size_t files_ = 0;
};

void loadDefaults(Loader& files, const Image& image) {
  const int api = image.dialect().api;
  if (api >= 31) {
    if (image.root.has("/system/bin/recovery")) files.load("/prop.default");
    files.loadEach({"/second_stage_resources/system/etc/ramdisk/build.prop", "/system/build.prop"});
    files.loadPartition("/system_ext");
    if (api >= 33) files.load("/system_dlkm/etc/build.prop");
    files.loadEach({"/vendor/default.prop", "/vendor/build.prop", "/vendor_dlkm/etc/build.prop",
                    "/odm_dlkm/etc/build.prop"});
    files.loadPartition("/odm");
    files.loadPartition("/product");
    return;
  }

  if (api < 26 || !(files.load("/system/etc/prop.default") || files.load("/prop.default"))) {
    files.load("/default.prop");
  }
  if (api <= 28) {
    if (api == 28) files.load("/product/build.prop");
    if (api >= 26) files.loadEach({"/odm/default.prop", "/vendor/default.prop"});
    return;
  }
  files.load("/system/build.prop");
  if (api == 30) files.load("/system_ext/build.prop");
  files.loadEach({"/vendor/default.prop", "/vendor/build.prop"});
  if (image.dialect().vendorApi >= 29) {
    files.load("/odm/etc/build.prop");
  } else {
    files.loadEach({"/odm/default.prop", "/odm/build.prop"});
  }
  files.load("/product/build.prop");
  if (api == 29) files.load("/product_services/build.prop");
  files.load("/factory/factory.prop", "ro.*");
}

}  // namespace

void loadBootProperties(const Image& image, const PropertySink& sink) {
  deriveFromBootloader(image.dialect(), sink);
  Loader files(image, sink);
  if (!image.dialect().chargesWithoutDefaults() || sink.current.get("ro.bootmode") != "charger")
    loadDefaults(files, image);
  files.commit();
  deriveFromFiles(image.dialect(), sink);
}

property::Store bootPropertiesOf(const Image& image, std::span<const property::Setting> given,
                                 BadFile badFile) {
  property::Store store;
  for (const property::Setting& setting : given)
    std::ignore = store.set(setting.name, setting.value);
  loadBootProperties(image,
                     {.current = store,
                      .set = [&](auto name, auto value) { std::ignore = store.set(name, value); },
                      .badFile = std::move(badFile)});
  return store;
}

void loadSystemProperties(const Image& image, const PropertySink& sink) {
  const int api = image.dialect().api;
  if (api >= 29) return;
  Loader files(image, sink);
  files.load("/system/build.prop");
  if (api <= 22) files.load("/system/default.prop");
  if (api >= 26) files.load("/odm/build.prop");
  if (api >= 22) files.load("/vendor/build.prop");
  if (api >= 21) files.load("/factory/factory.prop", "ro.*");
}

void loadLocalProperties(const Image& image, const PropertySink& sink) {
  if (!image.dialect().alwaysReadsLocalProperties() && !sink.current.isTrue("ro.debuggable"))
    return;
  Loader files(image, sink);
  files.load("/data/local.prop");
  files.commit();
}

std::string peekProperty(const Root& root, std::string_view file, std::string_view name) {
  const std::string text = root.read(file).value_or("");
  std::string_view value;
  for (const std::string_view line : split(text, '\n')) {
    const auto assignment = readAssignment(line);
    if (assignment && assignment->name == name) value = assignment->value;
  }
  return std::string(value);
}

}  // namespace rc::image

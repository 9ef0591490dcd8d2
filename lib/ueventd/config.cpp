#include "ueventd/config.h"

#include <fnmatch.h>

#include <set>

#include "language/decoder.h"
#include "language/expansion.h"
#include "storage/mtd.h"
#include "ueventd/built_in_rules.h"

namespace rc::ueventd {
namespace {

class Loader {
 public:
  Loader(const image::Image& image, const PropertyLookup& property, const Warn& warn)
      : image_(image), property_(property), warn_(warn) {}

  void load(const std::string& path) {
    const auto found = image_.root.find(path);
    if (!found || !seen_.insert(found->path).second) return;
    if (found->kind != FileKind::Directory) return loadFile(path);
    for (const auto& entry : image_.root.list(path).value_or(std::vector<DirectoryEntry>())) {
      if (entry.kind == FileKind::Regular) load(cat(path, '/', entry.name));
    }
  }

  Config take() { return std::move(config_); }

 private:
  void loadFile(const std::string& path) {
    auto text = image_.root.read(path);
    if (!attempt(text, warn_)) return;
    const SourceFile file(path, std::move(*text));
    Diagnostics diagnostics;
    const language::UeventdScript script =
        language::readUeventdScript(file, image_.environment, diagnostics);
    for (const Diagnostic& found : diagnostics)
      warn_(cat(printable(path), ':', file.position(found.range.begin).line, ": ", found.message));

    merge(script);
    for (const std::string& import : script.imports) {
      if (const auto expanded = language::expand(import, image_.dialect(), propertiesIn(import))) {
        load(*expanded);
      } else {
        warn_(cat(printable(path), ": cannot import ", quote(import), ": ",
                  expanded.error().message));
      }
    }
  }

  property::Store propertiesIn(std::string_view word) const {
    property::Store store;
    const auto pieces = split(word, '$');
    for (std::string_view name : std::span(pieces).subspan(1)) {
      if (consumePrefix(name, "{"))
        name = name.substr(0, std::min(name.find('}'), name.find(":-")));
      store.assign(name, property_(name));
    }
    return store;
  }

  void merge(const language::UeventdScript& script) {
    const auto append = [&](auto... lists) {
      ((config_.*lists)
           .insert((config_.*lists).end(), (script.*lists).begin(), (script.*lists).end()),
       ...);
    };
    append(&Config::nodes, &Config::attributes, &Config::subsystems, &Config::drivers,
           &Config::firmwareDirectories, &Config::firmwareHandlers);
    if (script.handlesModaliases) config_.handlesModaliases = script.handlesModaliases;
    if (script.receiveBufferBytes) config_.receiveBufferBytes = script.receiveBufferBytes;
  }

  const image::Image& image_;
  const PropertyLookup& property_;
  const Warn& warn_;
  std::set<std::string> seen_;
  Config config_;
};

/// Up to API 28 the places of firmware were built in.
constexpr std::pair<int, const char*> kFirmwareDirectories[] = {{8, "/etc/firmware/"},
                                                                {28, "/odm/firmware/"},
                                                                {9, "/vendor/firmware/"},
                                                                {17, "/firmware/image/"}};

/// `mtd@NAME` stands for the node of that flash partition.
void resolveFlashName(std::string& pattern) {
  std::string_view name = pattern;
  if (!consumePrefix(name, "mtd@")) return;
  if (const auto number = storage::findMtdPartition(name)) pattern = cat("/dev/mtd/mtd", *number);
}

void loadScripts(Loader& loader, const language::Dialect& dialect, const PropertyLookup& property) {
  const int api = dialect.api;
  loader.load(api >= 30 ? "/system/etc/ueventd.rc" : "/ueventd.rc");
  // Devices that came out with API 33 or later reach their other files by imports alone.
  if (api >= 33 && parseInt(property("ro.product.first_api_level")).value_or(api) >= 33) return;
  if (dialect.readsPartitionsUeventdScripts()) {
    loader.load("/vendor/ueventd.rc");
    loader.load("/odm/ueventd.rc");
  }
  loader.load(cat("/ueventd.", property("ro.hardware"), ".rc"));
}

}  // namespace

Config loadConfig(const image::Image& image, const PropertyLookup& property, const Warn& warn) {
  const language::Dialect& dialect = image.dialect();
  Loader loader(image, property, warn);
  if (dialect.hasUeventd()) loadScripts(loader, dialect, property);
  Config config = loader.take();
  config.dialect = dialect;
  if (!dialect.hasUeventd())
    config.nodes = builtInRules(image.environment.ids, property("ro.kernel.android.ril"));
  for (Config::Permission& rule : config.nodes) resolveFlashName(rule.pattern);
  if (!dialect.matchesInnerStars()) {
    // There an inner star stands for itself, and no device has one in its name.
    const auto isVoid = [](const Config::Permission& rule) {
      return rule.pattern.find('*') < rule.pattern.size() - 1;
    };
    std::erase_if(config.nodes, isVoid);
    std::erase_if(config.attributes, isVoid);
  }
  for (const auto& [firstApi, directory] : kFirmwareDirectories) {
    if (dialect.api >= firstApi && dialect.api <= 28)
      config.firmwareDirectories.emplace_back(directory);
  }
  return config;
}

Expected<void> addDeviceRule(Config& config, const language::Arguments& command,
                             const language::Ids& ids) {
  if (command.words().size() != 5) return fail("expected PATH MODE USER GROUP");
  const auto id = [&](size_t index) {
    return ids.decode(command[index]).value_or(language::Id::Invalid);
  };
  Config::Permission rule{command.text(1), "", language::lenientMode(command[2]), id(3), id(4)};
  resolveFlashName(rule.pattern);
  // The last rule that covers a node wins, and every earlier command outranks this one.
  config.nodes.insert(config.nodes.begin(), std::move(rule));
  return {};
}

bool covers(const Config::Permission& rule, const std::string& path) {
  const size_t star = rule.pattern.find('*');
  if (star == std::string::npos) return path == rule.pattern;
  if (star + 1 == rule.pattern.size())
    return path.starts_with(std::string_view(rule.pattern).substr(0, star));
  return ::fnmatch(rule.pattern.c_str(), path.c_str(), rule.starsMatchSlashes ? 0 : FNM_PATHNAME) ==
         0;
}

}  // namespace rc::ueventd

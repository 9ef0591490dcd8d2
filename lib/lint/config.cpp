#include "lint/config.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/SourceMgr.h>
#include <llvm/Support/YAMLParser.h>
#include <sys/stat.h>

#include <algorithm>
#include <set>

#include "image/data_files.h"
#include "image/paths.h"
#include "lint/rule.h"
#include "support/spelling.h"

namespace rc::lint {
namespace {

namespace yaml = llvm::yaml;

constexpr std::string_view kFileName = ".rclint.yaml";

/// Keeps the first mistake, whether the YAML parser finds it or we do.
class Reader {
 public:
  Reader(std::string path, std::string_view text)
      : path_(std::move(path)),
        folder_(parentOf(image::absolutePath(path_))),
        stream_(text, sources_) {
    sources_.setDiagHandler(
        [](const llvm::SMDiagnostic& problem, void* context) {
          auto& self = *static_cast<Reader*>(context);
          if (!self.mistake_.empty()) return;
          self.mistake_ = cat(printable(self.path_), ':', problem.getLineNo(), ':',
                              problem.getColumnNo() + 1, ": ", printable(problem.getMessage()));
        },
        this);
  }

  Expected<Config> run() {
    for (yaml::Document& document : stream_) {
      forEachEntry(document.getRoot(), [&](auto& key, auto& value) { setting(key, value); });
    }
    if (!mistake_.empty()) return fail(mistake_);
    return std::move(config_);
  }

 private:
  template <typename... Pieces>
  void refuse(yaml::Node& node, const Pieces&... why) {
    stream_.printError(&node, cat(why...));
  }

  std::string scalar(yaml::Node& node) {
    llvm::SmallString<64> storage;
    if (auto* text = llvm::dyn_cast<yaml::ScalarNode>(&node)) return text->getValue(storage).str();
    refuse(node, "expected a single value here; one that starts with * needs quotes");
    return {};
  }

  /// A missing value has no place of its own in the file.
  bool lacksValue(yaml::Node& key, yaml::Node& value) {
    if (llvm::isa<yaml::NullNode>(value)) refuse(key, quote(scalar(key)), " has no value");
    return llvm::isa<yaml::NullNode>(value);
  }

  std::string path(yaml::Node& node) {
    const std::string written = scalar(node);
    return image::absolutePath(written.starts_with('/') ? written : cat(folder_, '/', written));
  }

  template <typename Visitor>
  void forEachEntry(yaml::Node* node, Visitor visit) {
    if (!node || llvm::isa<yaml::NullNode>(node)) return;
    auto* map = llvm::dyn_cast<yaml::MappingNode>(node);
    if (!map) return refuse(*node, "expected lines of the form 'key: value' here");
    std::set<std::string> seen;
    for (yaml::KeyValueNode& entry : *map) {
      yaml::Node* key = entry.getKey();
      if (!key) return;
      const std::string name = scalar(*key);
      if (!seen.insert(name).second) refuse(*key, quote(name), " is given twice");
      if (yaml::Node* value = entry.getValue()) visit(*key, *value);
    }
  }

  void list(yaml::Node& node, std::vector<std::string>& items,
            std::string (Reader::*item)(yaml::Node&) = &Reader::scalar) {
    if (llvm::isa<yaml::NullNode>(node)) return;
    auto* sequence = llvm::dyn_cast<yaml::SequenceNode>(&node);
    if (!sequence) return refuse(node, "expected a list here, such as [a, b]");
    for (yaml::Node& entry : *sequence) items.push_back((this->*item)(entry));
  }

  void setting(yaml::Node& key, yaml::Node& value) {
    static constexpr std::string_view kKeys[] = {"api",     "baseline", "events",
                                                 "exclude", "install",  "keywords",
                                                 "rules",   "services", "users"};
    const std::string name = scalar(key);
    if ((name == "api" || name == "baseline") && lacksValue(key, value)) return;
    if (name == "api") return level(value);
    if (name == "rules") return forEachEntry(&value, [&](auto& k, auto& v) { rule(k, v); });
    if (name == "install") return forEachEntry(&value, [&](auto& k, auto& v) { mapping(k, v); });
    if (name == "exclude") return list(value, config_.exclude, &Reader::path);
    if (name == "keywords") return list(value, config_.keywords);
    if (name == "users") return list(value, config_.users);
    if (name == "services") return list(value, config_.services);
    if (name == "events") return list(value, config_.events);
    if (name == "baseline") {
      config_.baseline = path(value);
      return;
    }
    const auto closest = closestSpelling(name, kKeys);
    refuse(key, "unknown key ", quote(name),
           closest ? cat("; did you mean ", quote(*closest), '?')
                   : cat("; the keys are ", join(kKeys, ", ")));
  }

  void level(yaml::Node& value) {
    config_.api = parseInt(scalar(value), language::kOldestApi, language::kNewestApi);
    if (config_.api) return;
    refuse(value, "'api' takes a level from ", language::kOldestApi, " to ", language::kNewestApi);
  }

  void rule(yaml::Node& key, yaml::Node& value) {
    const auto found = findRule(scalar(key));
    if (!found) return refuse(key, found.error().message);
    if (lacksValue(key, value)) return;
    const std::string state = scalar(value);
    const std::string name((*found)->name);
    if (state == "off" || state == "false") {
      config_.rules[name] = std::nullopt;
      return;
    }
    if (state == "on" || state == "true") {
      if ((*found)->severity == Severity::Note) config_.rules[name] = Severity::Warning;
      return;
    }
    for (const Severity severity : {Severity::Note, Severity::Warning, Severity::Error}) {
      if (state == nameOf(severity)) config_.rules[name] = severity;
    }
    if (!config_.rules.contains(name)) {
      refuse(value, "a rule can be off, on, note, warning or error, not ", quote(state));
    }
  }

  void mapping(yaml::Node& key, yaml::Node& value) {
    if (lacksValue(key, value)) return;
    const std::string place = scalar(value);
    if (!place.starts_with('/') && !place.starts_with("recovery:/")) {
      return refuse(value, "a path on the device starts with / or with recovery:/");
    }
    config_.install.push_back({path(key), place});
  }

  std::string path_;
  std::string folder_;
  llvm::SourceMgr sources_;
  yaml::Stream stream_;
  std::string mistake_;
  Config config_;
};

}  // namespace

std::string Config::find(const std::string& path) {
  const std::string start = image::absolutePath(path);
  for (std::string_view folder = start;; folder = parentOf(folder)) {
    std::string candidate = cat(folder, '/', kFileName);
    // A link that leads nowhere is a mistake, and not the lack of a configuration.
    if (struct stat status{}; ::lstat(candidate.c_str(), &status) == 0) return candidate;
    if (folder.empty()) return {};
  }
}

Expected<Config> Config::read(const std::string& path) {
  const auto text = image::readText(path);
  if (!text) return Failure(text.error());
  if (!isUtf8(*text)) {
    const auto lines = split(*text, '\n');
    return fail(printable(path), ':', std::ranges::find_if_not(lines, isUtf8) - lines.begin() + 1,
                ": this line is not UTF-8, as YAML has to be: save the file as UTF-8");
  }
  return Reader(path, *text).run();
}

bool Config::excludes(const std::string& hostPath) const {
  if (exclude.empty()) return false;
  const std::string path = image::absolutePath(hostPath);
  return std::ranges::any_of(
      exclude, [&](const std::string& pattern) { return image::matchesPattern(path, pattern); });
}

}  // namespace rc::lint

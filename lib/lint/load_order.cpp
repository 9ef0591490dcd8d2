#include "lint/load_order.h"

#include <re2/re2.h>

#include <algorithm>
#include <set>

#include "image/paths.h"
#include "language/expansion.h"

namespace rc::lint {
namespace {

using image::Variant;
using language::Piece;
using Presence = Script::Presence;

constexpr std::string_view kHardware = "ro.hardware";

/// Only to spare the stack. The linker's limit is lower, and it reports that.
constexpr int kDeepest = 256;

/// Init makes up "unknown" for what the bootloader has not told it.
std::string_view knownValue(std::string_view name, const Device& device) {
  const std::string_view value = device.properties.get(name);
  return value == "unknown" ? "" : value;
}

/// An import with the properties that are known filled in.
struct Pattern {
  enum class Values { Known, Any };

  Pattern(std::string_view word, const Device& device, Values values = Values::Known) {
    const auto pieces = device.dialect().expandsImports() || contains(word, kHardware)
                            ? language::splitTemplate(word, device.dialect())
                            : std::vector<Piece>{{Piece::Kind::Text, word}};
    for (const Piece& piece : pieces) {
      const bool isText = piece.kind == Piece::Kind::Text;
      const std::string_view value = isText                    ? piece.text
                                     : values == Values::Known ? knownValue(piece.text, device)
                                                               : "";
      const bool isHardware = piece.text == kHardware || piece.text == "ro.boot.hardware";
      text += !value.empty() ? value : isHardware ? "\x01" : "\x02";
    }
    const bool startsUnknown = text.starts_with('\x02');
    text = image::canonicalPath(text).substr(startsUnknown ? 1 : 0);
  }

  bool isPath() const { return text.find_first_of("\x01\x02") == std::string::npos; }
  bool needsOnlyHardware() const { return !contains(text, "\x02"); }

  /// Its first group is the value of ro.hardware.
  std::string expression() const {
    std::string result;
    for (const char c : text) {
      // A property that starts a path stands for its folders.
      const std::string any = result.empty() ? ".*" : "[^/]*";
      result += c == '\x01' ? "([^/.]+)" : c == '\x02' ? any : RE2::QuoteMeta(std::string(1, c));
    }
    return result;
  }

  std::string text;
};

struct Candidate {
  Script* script;
  std::string hardware;
};

/// The scripts that have a place on the device, by how its path starts and ends.
class Places {
 public:
  using Entry = std::pair<std::string, Script*>;

  explicit Places(std::vector<Script>& scripts) {
    for (Script& script : scripts) {
      const std::string& path = script.devicePath();
      if (path.empty()) continue;
      forwards_.emplace_back(path, &script);
      backwards_.emplace_back(std::string(path.rbegin(), path.rend()), &script);
    }
    std::ranges::sort(forwards_);
    std::ranges::sort(backwards_);
  }

  /// In the order of their paths.
  std::vector<Script*> matching(std::string_view start, std::string_view end) const {
    const auto starting = startingWith(forwards_, start);
    const auto ending = startingWith(backwards_, std::string(end.rbegin(), end.rend()));
    std::vector<Script*> found;
    for (const auto& [key, script] : starting.size() < ending.size() ? starting : ending) {
      const std::string& path = script->devicePath();
      if (path.starts_with(start) && path.ends_with(end)) found.push_back(script);
    }
    std::ranges::stable_sort(found, {}, &Script::devicePath);
    return found;
  }

 private:
  static std::span<const Entry> startingWith(std::span<const Entry> all, std::string_view start) {
    const auto head = [&](const Entry& entry) {
      return std::string_view(entry.first).substr(0, start.size());
    };
    return {std::ranges::lower_bound(all, start, {}, head),
            std::ranges::upper_bound(all, start, {}, head)};
  }

  std::vector<Entry> forwards_;
  std::vector<Entry> backwards_;
};

class Walk {
 public:
  Walk(std::vector<Script>& scripts, const Subject& subject, const Device& device)
      : scripts_(scripts), subject_(subject), device_(device), places_(scripts) {
    for (Script& script : scripts) {
      if (!baseName(script.devicePath()).starts_with("init.")) continue;
      for (const syntax::Word* word : importsOf(script.checked(), device.dialect())) {
        if (auto path = resolveImport(word->text, device)) importedByName_.insert(*path);
      }
    }
  }

  std::vector<Script> run() {
    for (const std::string& word : startingPoints()) {
      const bool isPath = !language::mayExpand(word);
      for (const Candidate& found : candidates({word, device_})) found.script->readByInit |= isPath;
      follow(word, {}, 0);
      markPossible(word);
    }
    for (Script& script : scripts_) {
      if (script.presence == Presence::Loaded || mayStandAlone(script)) markPossible(script);
    }
    for (Script& script : scripts_) {
      if (script.presence != Presence::Loaded) order_.push_back(&script);
    }
    std::vector<Script> sorted;
    for (Script* script : order_) sorted.push_back(std::move(*script));
    return sorted;
  }

 private:
  std::vector<std::string> startingPoints() const {
    std::vector<std::string> words;
    const image::InstalledFile* first = firstScriptOf(device_);
    if (first) words.push_back(first->devicePath);
    if (!first || !device_.dialect().expandsImports()) {
      words.emplace_back(subject_.recovery ? "/init.recovery.${ro.hardware}.rc"
                                           : "/init.${ro.hardware}.rc");
    }
    if (!first && !subject_.recovery) {
      for (const std::string_view word :
           device_.platform.names(image::PlatformFacts::Kind::Import)) {
        if (word.starts_with("/vendor/")) words.emplace_back(word);
      }
    }
    for (const std::string_view directory : image::scriptDirectories(device_.dialect())) {
      words.emplace_back(directory);
    }
    return words;
  }

  /// Whether something that we cannot see may load it.
  bool mayStandAlone(const Script& script) const {
    const std::string& path = script.devicePath();
    if (script.installed->variants.empty() || !contains(path, "/etc/init/")) return true;
    if (!firstScriptOf(device_) && !path.starts_with("/vendor/") && !path.starts_with("/odm/")) {
      return true;
    }
    // A bootloader can name another first script, and such a one has to set the boot going.
    return path.ends_with("/factory_init.rc") || path.ends_with("/meta_init.rc") ||
           path.ends_with("/multi_init.rc") ||
           std::ranges::any_of(script.checked().actions, [](const language::Action& action) {
             return action.event == "late-init" &&
                    std::ranges::count(action.commands, language::Op::Trigger,
                                       &language::Instruction::op) > 1;
           });
  }

  std::vector<Candidate> candidates(const Pattern& pattern) const {
    std::vector<Candidate> found;
    const std::string_view text = pattern.text;
    if (pattern.isPath()) {
      for (Script* script : places_.matching(text, text)) {
        if (script->devicePath() == text) found.push_back({script});
      }
      for (Script* script : places_.matching(cat(text, '/'), "")) {
        if (parentOf(script->devicePath()) == text) found.push_back({script});
      }
      return found;
    }
    const auto scripts = places_.matching(text.substr(0, text.find_first_of("\x01\x02")),
                                          text.substr(text.find_last_of("\x01\x02") + 1));
    if (scripts.empty()) return found;
    RE2::Options options(RE2::Latin1);
    options.set_log_errors(false);
    const RE2 expression(pattern.expression() + "()", options);
    for (Script* script : scripts) {
      std::string hardware;
      if (RE2::FullMatch(script->devicePath(), expression, &hardware))
        found.push_back({script, hardware});
    }
    return found;
  }

  /// Of the scripts that init.${ro.hardware}.rc could mean, keeps those that it is likely to.
  void keepLikely(std::vector<Candidate>& found) const {
    for (const char* name : {"ro.hardware", "ro.boot.hardware", "ro.board.platform"}) {
      const auto hint = device_.declared.find(name);
      if (subject_.kind != Subject::Kind::Image || hint == device_.declared.end()) continue;
      if (std::ranges::count(found, hint->second, &Candidate::hardware) == 0) continue;
      std::erase_if(found, [&](const Candidate& c) { return c.hardware != hint->second; });
      return;
    }
    std::erase_if(found, [&](const Candidate& candidate) {
      return importedByName_.contains(candidate.script->devicePath());
    });
  }

  void follow(std::string_view word, const Variant& variant, int depth) {
    if (depth > kDeepest) return;
    const Pattern pattern(word, device_);
    if (!pattern.needsOnlyHardware()) return;
    std::vector<Candidate> found = candidates(pattern);
    if (!pattern.isPath()) keepLikely(found);
    for (const auto& [script, hardware] : found) {
      const auto chosen =
          hardware.empty() ? variant : image::combine(variant, {{cat(kHardware), hardware}});
      if (chosen) load(*script, *chosen, depth);
    }
  }

  void load(Script& script, const Variant& variant, int depth) {
    for (const Variant& installedOn : script.installed->variants) {
      const auto both = image::combine(variant, installedOn);
      if (!both || !image::addVariant(script.variants, *both)) continue;
      if (std::exchange(script.presence, Presence::Loaded) != Presence::Loaded) {
        order_.push_back(&script);
      }
      for (const syntax::Word* word : importsOf(script.checked(), device_.dialect())) {
        follow(word->text, *both, depth + 1);
      }
    }
  }

  void markPossible(std::string_view word) {
    const auto hardware = device_.declared.find(kHardware);
    // One image serves devices with other values too, as with the scripts for ro.zygote.
    std::vector<Candidate> all = candidates({word, device_, Pattern::Values::Any});
    for (const Candidate& known : candidates({word, device_})) all.push_back(known);
    for (const Candidate& found : all) {
      const bool isRuledOut = subject_.kind == Subject::Kind::Image && !found.hardware.empty() &&
                              hardware != device_.declared.end() &&
                              found.hardware != hardware->second;
      if (!isRuledOut) pending_.push_back(found.script);
    }
  }

  void markPossible(Script& start) {
    for (pending_.push_back(&start); !pending_.empty();) {
      Script& script = *pending_.back();
      pending_.pop_back();
      if (!marked_.insert(&script).second) continue;
      script.presence = std::max(script.presence, Presence::Possible);
      for (const syntax::Word* word : importsOf(script.checked(), device_.dialect())) {
        markPossible(word->text);
      }
    }
  }

  std::vector<Script>& scripts_;
  const Subject& subject_;
  const Device& device_;
  Places places_;
  std::set<std::string> importedByName_;
  std::vector<Script*> order_;
  std::vector<Script*> pending_;
  std::set<const Script*> marked_;
};

}  // namespace

std::vector<const syntax::Word*> importsOf(const language::CheckedScript& script,
                                           const language::Dialect& dialect) {
  std::vector<const syntax::Word*> words;
  for (const language::Import& import : script.imports) words.push_back(&import.path());
  if (!dialect.mountAllImports() && !dialect.lexicon().importIsCommand) return words;
  for (const language::Action& action : script.actions) {
    for (const language::Instruction& command : action.commands) {
      if (command.op == language::Op::Import) words.push_back(&command.words()[1]);
      if (command.op != language::Op::MountAll || command.words().size() < 3) continue;
      for (const syntax::Word& word : command.words().subspan(2)) {
        if (!word.text.starts_with("--")) words.push_back(&word);
      }
    }
  }
  return words;
}

void sortByLoadOrder(std::vector<Script>& scripts, const Subject& subject, const Device& device) {
  scripts = Walk(scripts, subject, device).run();
}

const image::InstalledFile* firstScriptOf(const Device& device) {
  // An image that is checked for an upgrade still has it where its own level does.
  for (const int api : {device.dialect().api, language::kNewestApi, language::kOldestApi}) {
    const image::InstalledFile* file = device.findFile(image::firstScript({api}));
    if (file && !file->hostPath.empty()) return file;
  }
  return nullptr;
}

std::optional<std::string> resolveImport(std::string_view word, const Device& device) {
  Pattern pattern(word, device);
  return pattern.isPath() ? std::optional(std::move(pattern.text)) : std::nullopt;
}

}  // namespace rc::lint

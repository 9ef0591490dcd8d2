#include "image/build_rules.h"

#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "image/blueprint.h"
#include "image/data_files.h"
#include "image/makefile.h"
#include "image/paths.h"

namespace rc::image {
namespace {

using File = TreeFiles::File;
using make::Statement;

constexpr size_t kMostDefaults = 100;
constexpr size_t kDeepestInclude = 100;

/// The build system's names for places, as paths below the product's output folder.
constexpr std::pair<std::string_view, std::string_view> kPlaces[] = {
    {"PRODUCT_OUT", ""},
    {"TARGET_COPY_OUT_ROOT", "root"},
    {"TARGET_COPY_OUT_RECOVERY", "recovery"},
    {"TARGET_COPY_OUT_RAMDISK", "ramdisk"},
    {"TARGET_COPY_OUT_VENDOR_RAMDISK", "vendor_ramdisk"},
    {"TARGET_ROOT_OUT", "root"},
    {"TARGET_ROOT_OUT_SBIN", "root/sbin"},
    {"TARGET_RECOVERY_ROOT_OUT", "recovery/root"},
};

constexpr std::pair<std::string_view, std::string_view> kPartitionSuffixes[] = {
    {"_SYSTEM", "system"},   {"_VENDOR", "vendor"},         {"_ODM", "odm"},
    {"_PRODUCT", "product"}, {"_SYSTEM_EXT", "system_ext"},
};

make::Scope buildSystem(const make::Scope* outer) {
  make::Scope scope(outer);
  for (const auto& [name, path] : kPlaces) scope.set(name, std::string(path));
  for (const auto& [suffix, path] : kPartitionSuffixes) {
    const std::string out = cat("TARGET_OUT", path == "system" ? "" : suffix);
    scope.set(cat("TARGET_COPY_OUT", suffix), std::string(path));
    scope.set(out, std::string(path));
    scope.set(out + "_ETC", cat(path, "/etc"));
    scope.set(out + "_EXECUTABLES", cat(path, "/bin"));
  }
  return scope;
}

bool isKnown(std::string_view text) { return text.find(make::kUnknown) == std::string_view::npos; }

/// A file at a path below the product's output folder, unless that is in no image of interest.
std::optional<InstalledFile> placeAt(std::string_view destination, const File* source) {
  const std::string tidy = tidyPath(destination);
  std::string_view path = tidy;
  if (!isKnown(path) || topDirectory(path).ends_with("ramdisk")) return std::nullopt;
  const bool recovery = isWithin(path, "/recovery");
  if (recovery) consumePrefix(path, "/recovery");
  if (isWithin(path, "/root")) consumePrefix(path, "/root");
  return InstalledFile{canonicalPath(path), source ? source->hostPath : "", {}, recovery};
}

/// Something that a makefile does, and the branch in which it does so.
template <typename T>
struct Conditional {
  T what;
  Variant conditions;
};

struct Makefile {
  const File* file;
  std::vector<Statement> statements;
  std::vector<Conditional<const File*>> includes;
  std::vector<Conditional<InstalledFile>> copies;
  std::vector<Conditional<std::string>> packages;
};

struct Module {
  std::vector<InstalledFile> files;
  std::vector<std::string> required;
  Variants variants;
};

class Reader {
 public:
  explicit Reader(TreeFiles& files)
      : files_(files), shared_(allowance_), builtIn_(buildSystem(&shared_)) {}

  Expected<BuildRules> run() {
    RC_TRY(parseAll());
    for (const auto& [file, module] : blueprints_)
      blueprintsByName_.emplace(module.text("name"), &module);
    for (const Makefile& makefile : makefiles_) shareVariables(makefile);
    for (const Makefile& makefile : makefiles_) learnPlaces(makefile);
    for (Makefile& makefile : makefiles_) evaluate(makefile);
    for (const auto& [file, module] : blueprints_) addBlueprint(*file, module);
    buildProducts();
    if (allowance_.isUsedUp()) {
      return fail("with ", quote(lastRead_), " the makefiles come to more than the limit of ",
                  make::Allowance::kBytes, " bytes, counting each expansion and condition");
    }
    rules_.isShared = hasBoard("BoardConfig") && !hasBoard("BoardConfig.mk");
    rules_.hasOutsidePolicy |= rules_.isShared;
    for (auto& [name, module] : modules_) {
      for (InstalledFile& file : module.files) {
        file.variants = module.variants;
        rules_.installed.push_back(std::move(file));
      }
    }
    return std::move(rules_);
  }

 private:
  bool hasBoard(std::string_view name) const {
    return std::ranges::any_of(makefiles_, [&](const Makefile& makefile) {
      return baseName(makefile.file->hostPath).starts_with(name);
    });
  }

  void noteReading(const File& file) {
    if (!allowance_.isUsedUp()) lastRead_ = file.hostPath;
  }

  Expected<void> parseAll() {
    for (const File& file : files_.all()) {
      const std::string_view name = baseName(file.hostPath);
      if (name != "Android.bp" && (!name.ends_with(".mk") || name == "CleanSpec.mk")) continue;
      const auto text = readText(file.hostPath);
      if (!text) return Failure(text.error());
      rules_.hasMakefiles = true;
      noteReading(file);
      if (name == "Android.bp") {
        for (auto& module : blueprint::parse(*text)) blueprints_.emplace_back(&file, module);
      } else {
        makefiles_.push_back({&file, make::parse(*text, file.hostPath, allowance_)});
      }
    }
    return {};
  }

  /// Runs a makefile, and shows `visit` each statement with the variables as they are before it.
  template <typename Visitor>
  void walk(const Makefile& makefile, Visitor visit) {
    noteReading(*makefile.file);
    make::Scope scope(&builtIn_);
    scope.set("LOCAL_PATH", makefile.file->directory());
    scope.set("call my-dir", makefile.file->directory());
    for (const Statement& statement : makefile.statements) {
      visit(statement, scope);
      if (statement.kind != Statement::Kind::Include) {
        if (!statement.variable.starts_with("TARGET_COPY_OUT_")) scope.run(statement);
      } else if (contains(statement.text, "CLEAR_VARS")) {
        scope.clearModule();
      }
    }
  }

  /// Makefiles use variables that others set, such as DEVICE_PATH. Only undisputed ones count.
  void shareVariables(const Makefile& makefile) {
    walk(makefile, [&](const Statement& statement, const make::Scope& scope) {
      if (statement.kind != Statement::Kind::Set || statement.variable.starts_with("LOCAL_"))
        return;
      const std::string value = scope.expand(statement.text);
      const std::string_view earlier = shared_.get(statement.variable);
      shared_.set(statement.variable,
                  earlier.empty() || earlier == value ? value : std::string{make::kUnknown});
    });
  }

  void learnPlaces(const Makefile& makefile) {
    walk(makefile, [&](const Statement& statement, const make::Scope& scope) {
      const std::string text = scope.expand(statement.text);
      for (const std::string_view word : fields(text)) files_.learnFrom(split(word, ':').front());
    });
  }

  void evaluate(Makefile& makefile) {
    walk(makefile, [&](const Statement& statement, const make::Scope& scope) {
      if (statement.kind == Statement::Kind::Include && statement.text.starts_with("$(BUILD_")) {
        return addMakeModule(statement.text, scope);
      }
      const std::string text = scope.expand(statement.text);
      for (const std::string_view word : fields(text)) {
        allowance_.spendOn(statement.conditions);
        if (!allowance_.isUsedUp()) addWord(makefile, statement, word);
      }
    });
  }

  void addWord(Makefile& makefile, const Statement& statement, std::string_view word) {
    const std::string& variable = statement.variable;
    if (statement.kind == Statement::Kind::Include) {
      if (const File* included = files_.resolve(word)) {
        makefile.includes.push_back({included, statement.conditions});
      } else if (word.starts_with("device/") || word.starts_with("vendor/") ||
                 word.starts_with("hardware/")) {
        rules_.outsideIncludes.emplace_back(word);
        rules_.hasOutsidePolicy |= contains(word, "olicy") || contains(word, "BoardConfigCommon");
        rules_.hasOutsideIds |= contains(word, "BoardConfigCommon");
      }
    } else if (variable == "PRODUCT_COPY_FILES") {
      addCopy(makefile, word, statement.conditions);
    } else if (variable == "PRODUCT_PACKAGES") {
      makefile.packages.push_back({std::string(word), statement.conditions});
    } else if (variable.starts_with("PRODUCT_PACKAGES_")) {
      Variant conditions = statement.conditions;
      conditions.push_back({variable, "if", true});
      makefile.packages.push_back({std::string(word), conditions});
    } else if (variable.ends_with("_PROPERTIES") || variable.ends_with("_PROPERTY_OVERRIDES")) {
      for (property::Setting& setting : readSettings(word)) rules_.settings.push_back(setting);
    } else if (variable.ends_with("_API_LEVEL")) {
      rules_.levels.insert({variable, {std::string(word), makefile.file->hostPath}});
    } else if (contains(variable, "SEPOLICY_DIR")) {
      rules_.hasOutsidePolicy |= !files_.hasDirectory(word);
    } else if (variable == "TARGET_FS_CONFIG_GEN") {
      rules_.hasOutsideIds |= files_.resolve(word) == nullptr;
    }
  }

  void addCopy(Makefile& makefile, std::string_view entry, const Variant& conditions) {
    const auto parts = split(entry, ':');
    rules_.hasUnreadCopies |= !isKnown(parts.back());
    if (parts.size() < 2) return;
    const auto copy = [&](const File* source, std::string_view destination) {
      if (auto file = placeAt(destination, source)) makefile.copies.push_back({*file, conditions});
    };
    if (!parts[1].ends_with('/')) return copy(files_.resolve(parts[0]), parts[1]);

    std::string pattern(baseName(parts[0]));
    std::erase(pattern, '"');
    for (const auto& [source, rest] : files_.filesBelow(parentOf(parts[0]))) {
      if (::fnmatch(pattern.c_str(), std::string(baseName(rest)).c_str(), 0) == 0) {
        copy(source, cat(parts[1], rest));
      }
    }
  }

  void install(Module& module, std::string_view destination, std::string_view source) {
    if (auto file = placeAt(destination, files_.resolve(source))) module.files.push_back(*file);
  }

  void addMakeModule(std::string_view kind, const make::Scope& scope) {
    if (contains(kind, "HOST") || scope.get("LOCAL_MODULE").empty()) return;
    const auto isTrue = [&](std::string_view name) { return scope.get(name) == "true"; };
    const std::string_view partition =
        isTrue("LOCAL_ODM_MODULE")                                            ? "odm"
        : isTrue("LOCAL_VENDOR_MODULE") || isTrue("LOCAL_PROPRIETARY_MODULE") ? "vendor"
        : isTrue("LOCAL_PRODUCT_MODULE")                                      ? "product"
        : isTrue("LOCAL_SYSTEM_EXT_MODULE")                                   ? "system_ext"
                                                                              : "system";
    const std::string_view here = scope.get("LOCAL_PATH");
    Module& module = modules_[std::string(scope.get("LOCAL_MODULE"))];
    for (const std::string_view name : fields(scope.get("LOCAL_REQUIRED_MODULES"))) {
      module.required.emplace_back(name);
    }
    for (const std::string_view script : fields(scope.get("LOCAL_INIT_RC"))) {
      install(module, cat(partition, "/etc/init/", baseName(script)), cat(here, '/', script));
    }

    const std::string_view type = scope.get("LOCAL_MODULE_CLASS");
    const bool isPrebuilt = contains(kind, "BUILD_PREBUILT");
    const bool isProgram = contains(kind, "EXECUTABLE") || type == "EXECUTABLES";
    if (!isProgram && !(isPrebuilt && type == "ETC")) return;
    std::string directory(scope.get("LOCAL_MODULE_PATH"));
    if (directory.empty()) directory = cat(partition, isProgram ? "/bin" : "/etc");
    const std::string_view stem = scope.get("LOCAL_MODULE_STEM");
    install(module,
            cat(directory, '/', scope.get("LOCAL_MODULE_RELATIVE_PATH"), '/',
                stem.empty() ? scope.get("LOCAL_MODULE") : stem, scope.get("LOCAL_MODULE_SUFFIX")),
            isPrebuilt ? cat(here, '/', scope.get("LOCAL_SRC_FILES")) : "");
  }

  /// The module with what its defaults add, and whether all of those are in the tree.
  std::pair<blueprint::Module, bool> withDefaults(blueprint::Module module) const {
    std::vector<std::string> pending = module.list("defaults");
    std::set<std::string> seen;
    bool complete = true;
    while (!pending.empty()) {
      const std::string name = std::move(pending.back());
      pending.pop_back();
      if (!seen.insert(name).second) continue;
      if (seen.size() > kMostDefaults) return {std::move(module), false};
      const auto found = blueprintsByName_.find(name);
      complete &= found != blueprintsByName_.end();
      if (found == blueprintsByName_.end()) continue;
      module.properties.insert(found->second->properties.begin(), found->second->properties.end());
      for (const std::string& next : found->second->list("defaults")) pending.push_back(next);
    }
    return {std::move(module), complete};
  }

  static std::string_view partitionOf(const blueprint::Module& module) {
    if (module.isTrue("recovery")) return "recovery/root/system";
    if (module.isTrue("ramdisk") || module.isTrue("vendor_ramdisk")) return "ramdisk";
    if (module.isTrue("device_specific")) return "odm";
    if (module.isTrue("vendor") || module.isTrue("proprietary") || module.isTrue("soc_specific")) {
      return "vendor";
    }
    if (module.isTrue("product_specific")) return "product";
    return module.isTrue("system_ext_specific") ? "system_ext" : "system";
  }

  void addBlueprint(const File& file, const blueprint::Module& written) {
    const bool isProgram = written.type.ends_with("_binary");
    const bool isFile = written.type == "prebuilt_etc" || written.type == "prebuilt_root";
    if (written.type.ends_with("defaults")) return;
    if (!isProgram && !isFile && written.list("init_rc").empty() && written.type != "phony") return;
    const auto [definition, complete] = withDefaults(written);
    const std::string_view partition = partitionOf(definition);
    // Defaults from elsewhere may well say `vendor: true`.
    if (definition.text("installable") == "false" || (!complete && partition == "system")) return;

    Module& module = modules_[std::string(definition.text("name"))];
    for (const std::string& name : definition.list("required")) module.required.push_back(name);
    const std::string here = file.directory() + '/';
    for (const std::string& script : definition.list("init_rc")) {
      install(module, cat(partition, "/etc/init/", baseName(script)), here + script);
    }
    if (!isProgram && !isFile) return;

    const std::string_view source = definition.text("src");
    std::string_view name = definition.text(isProgram ? "stem" : "filename");
    if (definition.isTrue("filename_from_src")) name = baseName(source);
    if (name.empty()) name = definition.text("name");
    const std::string directory = written.type != "prebuilt_root"
                                      ? cat(partition, isProgram ? "/bin" : "/etc")
                                  : partition.ends_with("system") ? cat(parentOf(partition))
                                                                  : cat(partition);
    install(module,
            cat(directory, '/', definition.text("sub_dir"),
                definition.text("relative_install_path"), '/', name),
            cat(here, source));
  }

  /// A product is a makefile that no other includes.
  void buildProducts() {
    std::set<const File*> included;
    for (const Makefile& makefile : makefiles_) {
      for (const auto& include : makefile.includes) included.insert(include.what);
    }
    std::map<const File*, Variants> reached;
    for (const Makefile& makefile : makefiles_) {
      if (included.contains(makefile.file)) continue;
      // Every product of a device has its board.
      const bool isBoard = baseName(makefile.file->hostPath).starts_with("BoardConfig");
      reach(makefile, isBoard ? Variant() : Variant{{"product", makefile.file->hostPath}}, reached);
    }
    for (const Makefile& makefile : makefiles_) {
      for (auto [file, conditions] : makefile.copies) {
        for (const Variant& variant : reached[makefile.file]) {
          addVariant(file.variants, narrowed(variant, conditions));
        }
        rules_.installed.push_back(std::move(file));
      }
    }
  }

  Variant narrowed(Variant variant, const Variant& conditions) {
    if (allowance_.isUsedUp()) return {};
    for (const Choice& choice : conditions) {
      if (std::ranges::count(variant, choice) == 0) variant.push_back(choice);
    }
    allowance_.spendOn(variant);
    return variant;
  }

  void reach(const Makefile& makefile, const Variant& variant,
             std::map<const File*, Variants>& reached, size_t depth = 0) {
    rules_.hasUnreadCopies |= depth > kDeepestInclude;
    if (depth > kDeepestInclude || !addVariant(reached[makefile.file], variant)) return;
    noteReading(*makefile.file);
    for (const auto& package : makefile.packages) {
      require(package.what, narrowed(variant, package.conditions));
    }
    for (const auto& include : makefile.includes) {
      const auto next = std::ranges::lower_bound(makefiles_, include.what, {}, &Makefile::file);
      if (next != makefiles_.end() && next->file == include.what)
        reach(*next, narrowed(variant, include.conditions), reached, depth + 1);
    }
  }

  void require(const std::string& package, const Variant& variant) {
    for (std::vector pending = {&package}; !pending.empty() && !allowance_.isUsedUp();) {
      const std::string& name = *pending.back();
      pending.pop_back();
      const auto module = modules_.find(name);
      if (module == modules_.end()) rules_.otherPackages.insert(name);
      if (module == modules_.end() || !addVariant(module->second.variants, variant)) continue;
      allowance_.spendOn(variant);
      for (const std::string& other : module->second.required) pending.push_back(&other);
    }
  }

  TreeFiles& files_;
  make::Allowance allowance_;
  std::string_view lastRead_;  ///< While some of that was left.
  make::Scope shared_;
  make::Scope builtIn_;
  std::vector<Makefile> makefiles_;  ///< In the order of their files.
  std::vector<std::pair<const File*, blueprint::Module>> blueprints_;
  std::map<std::string_view, const blueprint::Module*> blueprintsByName_;
  std::map<std::string, Module> modules_;
  BuildRules rules_;
};

}  // namespace

Expected<BuildRules> BuildRules::read(TreeFiles& files) { return Reader(files).run(); }

}  // namespace rc::image

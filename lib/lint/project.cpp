#include "lint/project.h"

#include <unordered_set>

#include "language/ueventd_script.h"
#include "lint/linking.h"
#include "lint/load_order.h"
#include "support/limits.h"
#include "support/parallel.h"
#include "support/text_file.h"

namespace rc::lint {
namespace {

Expected<std::string> textOf(const std::string& hostPath, const Overlay& overlay) {
  const auto given = overlay.find(hostPath);
  return given == overlay.end() ? readVerbatim(hostPath) : given->second;
}

/// A file by itself has no place on a device, but may well lie in a copy of one.
bool isVendors(const image::InstalledFile& file, const Subject& subject,
               const language::Dialect& dialect) {
  if (subject.recovery) return false;
  if (subject.kind != Subject::Kind::File) return dialect.isVendorScript(file.devicePath);
  return contains(file.hostPath, "vendor/etc/init/") && dialect.isVendorScript("/vendor");
}

}  // namespace

Project::Project(const Subject& subject, Device device)
    : subject_(subject), device_(std::move(device)) {}

Project::~Project() = default;

Expected<std::unique_ptr<Project>> Project::open(const Subject& subject, int api,
                                                 const Overlay& overlay, size_t threads) {
  auto device = Device::of(subject, api);
  if (!device) return Failure(device.error());
  auto project = std::make_unique<Project>(subject, std::move(*device));
  RC_TRY(project->load(overlay, threads));
  return project;
}

/// Reads `files`, and then whatever else they import.
Expected<bytecode::Sources> Project::readScripts(std::vector<const image::InstalledFile*> files,
                                                 const Overlay& overlay, size_t threads) {
  const bool alone = subject_.kind == Subject::Kind::File;
  bytecode::Sources sources;
  std::unordered_set<const image::InstalledFile*> known(files.begin(), files.end());
  std::unordered_set<std::string_view> taken;
  for (size_t first = 0; first < files.size(); first = scripts_.size()) {
    if (files.size() > limits::kMostScripts)
      return fail(quote(subject_.name), " has more scripts than the limit of ",
                  limits::kMostScripts);

    // The linker knows scripts by path, so those that share one or have none need another.
    std::vector<std::string> names;
    for (size_t i = first; i < files.size(); ++i) {
      const std::string& path = files[i]->devicePath;
      names.push_back(!path.empty() && taken.insert(path).second ? path : cat(path, "/#", i));
    }
    std::vector<Expected<std::unique_ptr<bytecode::SourceScript>>> parsed(names.size());
    forEachIndex(names.size(), threads, [&](size_t i) {
      const std::string& hostPath = files[first + i]->hostPath;
      if (auto text = textOf(hostPath, overlay)) {
        parsed[i] = std::make_unique<bytecode::SourceScript>(std::move(names[i]), hostPath,
                                                             std::move(*text), device_.environment);
      } else {
        parsed[i] = Failure(text.error());
      }
    });

    for (auto& source : parsed) {
      if (!source) return Failure(source.error());
      for (const syntax::Word* word : importsOf((*source)->checked, dialect())) {
        const auto* imported = device_.findFile(resolveImport(word->text, device_).value_or(""));
        if (imported && !imported->hostPath.empty() && known.insert(imported).second) {
          files.push_back(imported);
        }
      }
      const image::InstalledFile& file = *files[scripts_.size()];
      scripts_.push_back({.installed = &file,
                          .source = source->get(),
                          .presence = alone ? Script::Presence::Loaded : Script::Presence::Never,
                          .isVendors = isVendors(file, subject_, dialect())});
      sources.add(std::move(*source));
    }
  }
  return sources;
}

Expected<void> Project::load(const Overlay& overlay, size_t threads) {
  const bool alone = subject_.kind == Subject::Kind::File;
  std::vector<const image::InstalledFile*> files;
  for (const image::InstalledFile& file : subject_.inventory.installed) {
    if (isUeventdScript(file)) {
      auto text = textOf(file.hostPath, overlay);
      if (!text) return Failure(text.error());
      ueventdScripts_.emplace_back(file.hostPath, std::move(*text));
    } else if (alone || isInitScript(file, dialect())) {
      files.push_back(&file);
    }
  }

  auto sources = readScripts(std::move(files), overlay, threads);
  if (!sources) return Failure(sources.error());
  if (!alone) sortByLoadOrder(scripts_, subject_, device_);

  auto linking = Linking::of(std::move(*sources), scripts_, device_);
  if (!linking) return Failure(linking.error());
  linking_ = std::move(*linking);

  // Since Treble, a built system image is only half of a device.
  const bool lacksVendor = api() >= 26 && !isRecovery() && device_.findFile("/system/build.prop") &&
                           device_.declared.contains("ro.build.id") &&
                           !device_.hasFilesIn("/vendor");
  whole_ = isImage() && firstScriptOf(device_) && !lacksVendor;
  index_.emplace(scripts_);
  timeline_.emplace(*index_, platform(), dialect(), whole_);
  return {};
}

Diagnostics Project::loadDiagnostics() const {
  Diagnostics all = linking_->diagnostics();
  for (const Script& script : scripts_) {
    all.insert(all.end(), script.source->diagnostics.begin(), script.source->diagnostics.end());
  }
  all.insert(all.end(), device_.misreadProperties.begin(), device_.misreadProperties.end());
  for (const SourceFile& file : ueventdScripts_) {
    language::readUeventdScript(file, device_.environment, all);
  }
  return all;
}

bool Project::discards(const ServiceEntry& service) const {
  return linking_->discards(*service.service);
}

}  // namespace rc::lint

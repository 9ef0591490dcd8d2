#include "lint/project.h"

#include <set>

#include "language/ueventd_script.h"
#include "lint/linking.h"
#include "lint/load_order.h"

namespace rc::lint {
namespace {

Expected<std::string> textOf(const std::string& hostPath, const Overlay& overlay) {
  const auto given = overlay.find(hostPath);
  return given == overlay.end() ? readFile(hostPath) : given->second;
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
                                                 const Overlay& overlay) {
  auto device = Device::of(subject, api);
  if (!device) return Failure(device.error());
  auto project = std::make_unique<Project>(subject, std::move(*device));
  RC_TRY(project->load(overlay));
  return project;
}

Expected<void> Project::load(const Overlay& overlay) {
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

  bytecode::Sources sources;
  std::set<const image::InstalledFile*> known(files.begin(), files.end());
  for (size_t next = 0; next < files.size(); ++next) {
    const image::InstalledFile& file = *files[next];
    auto text = textOf(file.hostPath, overlay);
    if (!text) return Failure(text.error());
    // The linker knows scripts by path, so those that share one or have none need another.
    const bool isOwn = !file.devicePath.empty() && !sources.scripts.contains(file.devicePath);
    auto source = std::make_unique<bytecode::SourceScript>(
        isOwn ? file.devicePath : cat(file.devicePath, "/#", next), file.hostPath, std::move(*text),
        device_.environment);
    for (const syntax::Word* word : importsOf(source->checked, dialect())) {
      const auto* imported = device_.findFile(resolveImport(word->text, device_).value_or(""));
      if (imported && !imported->hostPath.empty() && known.insert(imported).second) {
        files.push_back(imported);
      }
    }
    scripts_.push_back({.installed = &file,
                        .source = source.get(),
                        .presence = alone ? Script::Presence::Loaded : Script::Presence::Never,
                        .isVendors = isVendors(file, subject_, dialect())});
    sources.add(std::move(source));
  }
  if (!alone) sortByLoadOrder(scripts_, subject_, device_);

  auto linking = Linking::of(std::move(sources), scripts_, device_);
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
  for (const SourceFile& file : ueventdScripts_) {
    language::readUeventdScript(file, device_.environment, all);
  }
  return all;
}

bool Project::discards(const ServiceEntry& service) const {
  return linking_->discards(*service.service);
}

}  // namespace rc::lint

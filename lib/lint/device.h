#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <unordered_set>

#include "image/data_files.h"
#include "image/file_contexts.h"
#include "image/platform_facts.h"
#include "image/policy.h"
#include "language/decode.h"
#include "lint/subject.h"
#include "property/store.h"

namespace rc::lint {

/// All that is known of the device around a subject's scripts, at one API level.
class Device {
 public:
  static Expected<Device> of(const Subject& subject, int api);

  const language::Dialect& dialect() const { return environment.dialect; }

  const image::InstalledFile* findFile(std::string_view canonicalPath) const;
  bool hasFilesIn(std::string_view directory) const;
  /// Another installed file with the same last name.
  const image::InstalledFile* findNamesake(std::string_view canonicalPath) const;
  /// Whether some variant gets a file of this last name.
  bool installsFileNamed(std::string_view name) const { return installedNames_.contains(name); }
  /// Whether a script that is only named, as a blob is, has `piece` in its last name.
  bool hasBlobScriptLike(std::string_view piece) const;
  /// Whether an fstab mounts something at a directory or below it.
  bool mountsWithin(std::string_view directory) const;

  /// The stock platform's labels and types, whatever the device has.
  const property::Contexts& stockContexts() const;
  /// The device's own, laid over the stock ones unless it brings the platform's too.
  const property::Contexts& propertyContexts() const {
    return ownContexts_ ? *ownContexts_ : stockContexts();
  }
  bool hasPropertyContexts() const { return ownContexts_.has_value(); }

  language::Environment environment;
  image::PlatformFacts platform;

  /// The values that properties surely have when init reads the scripts.
  property::Store properties;
  /// Up to API 28, those of the files that init reads once the partitions are mounted.
  property::Store lateProperties;
  /// The values that any .prop file or makefile gives, also one that only some variants use.
  StringMap<std::string> declared;
  /// What init loses of the .prop files for how they were saved, and those that it cannot read.
  Diagnostics misreadProperties;
  std::vector<std::string> unreadProperties;

  image::FileContexts fileContexts;
  image::Policy policy;
  std::vector<image::FstabEntry> mounts;  ///< Sorted by mount point.
  std::vector<std::unique_ptr<SourceFile>> fstabs;

  bool hasVendorLabels = false;  ///< A contexts file other than the platform's.
  bool hasPlatformPolicy = false;
  /// Every rule and label that the vendor adds is at hand.
  bool hasVendorPolicy = false;

 private:
  explicit Device(const language::Dialect& dialect) : environment(dialect), platform(dialect.api) {}

  Expected<void> readIds(const Subject& subject);
  Expected<void> readProperties(const Subject& subject);
  Expected<void> checkPropertyFile(const std::string& hostPath);
  Expected<void> readPropertyContexts(const Subject& subject);
  Expected<void> readPolicy(const Subject& subject);

  std::map<std::string_view, const image::InstalledFile*> files_;
  std::multimap<std::string_view, const image::InstalledFile*> filesByName_;
  std::unordered_set<std::string_view> installedNames_;
  std::string blobScripts_;  ///< Their last names, each after a slash.
  std::vector<std::unique_ptr<SourceFile>> misreadFiles_;
  std::optional<property::Contexts> ownContexts_;
};

}  // namespace rc::lint

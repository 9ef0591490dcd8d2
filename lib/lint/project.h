#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>

#include "lint/device.h"
#include "lint/index.h"
#include "lint/timeline.h"

namespace rc::bytecode {
struct Sources;
}

namespace rc::lint {

class Linking;

/// Texts to take instead of those of the host's files, by path.
using Overlay = std::map<std::string, std::string>;

/// A subject, read at one API level: everything that a rule may look at.
class Project {
 public:
  /// The subject must outlive it.
  static Expected<std::unique_ptr<Project>> open(const Subject& subject, int api,
                                                 const Overlay& overlay, size_t threads = 1);
  Project(const Subject& subject, Device device);
  ~Project();

  const Subject& subject() const { return subject_; }
  const Device& device() const { return device_; }
  const language::Dialect& dialect() const { return device_.dialect(); }
  const image::PlatformFacts& platform() const { return device_.platform; }
  int api() const { return dialect().api; }

  /// In the order in which init reads them.
  std::span<const Script> scripts() const { return scripts_; }
  const std::deque<SourceFile>& ueventdScripts() const { return ueventdScripts_; }
  const Index& index() const { return *index_; }
  const Timeline& timeline() const { return *timeline_; }

  /// What init and ueventd say, or would if they could, when they read the scripts.
  Diagnostics loadDiagnostics() const;
  bool discards(const ServiceEntry& service) const;

  bool isImage() const { return subject_.kind == Subject::Kind::Image; }
  bool isTree() const { return subject_.kind == Subject::Kind::Tree; }
  bool isRecovery() const { return subject_.recovery; }
  /// Whether it is all of a boot, so that what none of its scripts does is not done.
  bool isWhole() const { return whole_; }

  /// Whether a script's dealings with the others are worth judging. An image's scripts for other
  /// boot modes are not, as those are other programs.
  bool isInBoot(const Script& script) const {
    return script.presence == Script::Presence::Loaded ||
           (isTree() && script.presence == Script::Presence::Possible);
  }

 private:
  Expected<void> load(const Overlay& overlay, size_t threads);
  Expected<bytecode::Sources> readScripts(std::vector<const image::InstalledFile*> files,
                                          const Overlay& overlay, size_t threads);

  const Subject& subject_;
  Device device_;
  std::vector<Script> scripts_;
  std::deque<SourceFile> ueventdScripts_;
  std::unique_ptr<Linking> linking_;
  std::optional<Index> index_;
  std::optional<Timeline> timeline_;
  bool whole_ = false;
};

}  // namespace rc::lint

#pragma once

#include <algorithm>
#include <initializer_list>

#include "image/paths.h"
#include "language/expansion.h"
#include "lint/project.h"
#include "lint/reporter.h"
#include "lint/rules/groups.h"

/// What several rules need.
namespace rc::lint::rules {

using image::isWithin;
using language::mayExpand;
using Fact = image::PlatformFacts::Kind;
using OperandKind = language::Operand::Kind;
using Role = PathUse::Role;
using Names = std::initializer_list<std::string_view>;

inline bool isOneOf(std::string_view word, Names names) {
  return std::ranges::find(names, word) != names.end();
}

inline bool isWithinAny(std::string_view path, Names directories) {
  return std::ranges::any_of(directories, [&](auto one) { return isWithin(path, one); });
}

inline bool holdsAny(std::string_view text, Names pieces) {
  return std::ranges::any_of(pieces, [&](auto piece) { return contains(text, piece); });
}

inline bool isListed(std::string_view word, const std::vector<std::string>& list) {
  return std::ranges::find(list, word) != list.end();
}

/// Finds the name that another was probably meant to be. It is strict, because different things
/// often have names as close as adsprpcd and cdsprpcd.
class NearNames {
 public:
  void add(std::string_view name);

  /// One that differs only in a vendor. prefix, a version, case or punctuation, or by one letter
  /// that is missing, extra or out of place.
  std::optional<std::string_view> find(std::string_view name) const;

 private:
  std::vector<std::string_view> names_;
  StringMap<std::vector<std::string_view>> byEssence_;
};

/// The names of the services that the project defines.
NearNames serviceNamesOf(const Project& project);

/// Whether a service that the project does not define may exist all the same.
bool isExpectedFromOutside(const Project& project, std::string_view service);

/// The classes that a script or the platform starts.
std::vector<std::string_view> startedClasses(const Project& project);

bool runsInEveryBoot(const Project& project, const Line& line);

/// Whether an ordinary boot starts a service without being asked to.
bool startsInEveryBoot(const Project& project, const ServiceEntry& service,
                       std::span<const std::string_view> startedClasses);

/// A program that a `service` line or an `exec` command runs.
struct Launch {
  const Script* script;
  const ServiceEntry* service;  ///< One of these two is null.
  const Line* command;
  std::string_view program;
  Place at;
  std::optional<Place> labelAt;  ///< Its SELinux context, if it is given one.
  std::string_view label;
};

std::vector<Launch> launchesOf(const Project& project);

/// A `chmod` or `mkdir` whose mode is given, and is a sound one.
struct ModeSetting {
  const Line* line;
  uint32_t mode;
  size_t word;
  std::string_view path;
};

std::vector<ModeSetting> modeSettingsOf(const Project& project, Op op);

/// ${name} for a word that ends in $name, where that is plainly a property's name.
std::optional<Replacement> withBraces(const SourceFile& file, SourceRange word);

}  // namespace rc::lint::rules

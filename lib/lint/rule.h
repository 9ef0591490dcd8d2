#pragma once

#include <span>
#include <string_view>

#include "support/diagnostic.h"
#include "support/expected.h"

namespace rc::lint {

class Project;
class Reporter;

/// One kind of mistake: how to find it, and all that the manual says about it.
struct Rule {
  std::string_view name;
  Severity severity;  ///< Of its findings, unless one says that it is less sure or less harmful.
  std::string_view summary;
  std::string_view explanation;

  /// A script in /vendor/etc/init, or the files of an image, each below a line "--- PATH". The
  /// tests hold `bad` to drawing this rule, and `good` to drawing no warning and not this rule.
  std::string_view bad;
  std::string_view good;

  /// Null if reading the scripts finds all there is to find. Checks run side by side, so none may
  /// ask a SourceFile about its lines, which it works out on demand.
  void (*check)(const Project&, Reporter&) = nullptr;

  /// Its suggestions only spell out what init does already or what is plainly meant, so --fix may
  /// apply them.
  bool fixes = false;

  /// It finds no mistake, but what rcexec lacks. These run with --unsupported, and only these.
  bool aboutRcexec = false;
};

/// The level at which the examples are checked.
constexpr int kExampleApi = 35;

constexpr std::string_view kUnusedSuppression = "unused-suppression";

/// Sorted by name.
std::span<const Rule> allRules();

Expected<const Rule*> findRule(std::string_view name);

}  // namespace rc::lint

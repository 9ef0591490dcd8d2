#pragma once

#include <optional>
#include <unordered_map>

#include "image/platform_facts.h"
#include "lint/index.h"

namespace rc::lint {

/// The order in which a boot first reaches each event, and so which commands come before which.
/// Unlike a simulated boot, it holds for every value of every property.
class Timeline {
 public:
  /// With `whole`, the scripts alone raise the stages. Otherwise the stock platform does too.
  Timeline(const Index& index, const image::PlatformFacts& platform,
           const language::Dialect& dialect, bool whole);

  /// An event's place in an ordinary boot, if it has a fixed one.
  std::optional<size_t> stageOf(std::string_view event) const { return find(ordinary_, event); }
  std::optional<size_t> stageOf(const Line& line) const;

  /// Whether `other` could have run by the time that `line` first does.
  bool mayPrecede(const Line& other, const Line& line) const;

  /// Of actions' lines, a few such that one may precede a line just if one of them all may.
  std::vector<const Line*> earliestOf(std::vector<const Line*> lines) const;

  /// Whether there are such lines, and every one of them comes too late for `line`.
  bool allFollow(std::span<const Line* const> others, const Line& line) const;

  /// Whether every boot that reaches `line` has run `other`.
  bool surelyPrecedes(const Line& other, const Line& line) const;

 private:
  /// The empty name stands for the moment from which properties trigger actions.
  using Stages = std::unordered_map<std::string_view, size_t>;

  static std::optional<size_t> find(const Stages& stages, std::string_view event);

  Stages ordinary_;
  Stages charging_;
};

}  // namespace rc::lint

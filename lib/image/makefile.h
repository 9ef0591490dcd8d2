#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "image/variant.h"
#include "support/string_map.h"

/// Android's product and module makefiles, read without the build system around them. No condition
/// is decided: every branch is read, and its statements say which branch they are in.
namespace rc::image::make {

/// Stands in expanded text for what only a build could tell.
constexpr char kUnknown = '\x01';

struct Statement {
  enum class Kind { Set, Append, Include };

  Kind kind;
  std::string variable;
  std::string text;  ///< Not expanded. An include is also an inherit-product.
  Variant conditions;
};

/// `name` tells this file's conditions from those of others.
std::vector<Statement> parse(std::string_view text, std::string_view name);

/// The values of variables, with a fallback for those that are not set here.
class Scope {
 public:
  explicit Scope(const Scope* outer = nullptr) : outer_(outer) {}

  void set(std::string_view name, std::string value);
  void run(const Statement& assignment);

  /// Forgets the LOCAL_ variables but LOCAL_PATH, as CLEAR_VARS does.
  void clearModule();

  /// Empty if it is not set.
  std::string_view get(std::string_view name) const;

  /// Expands variables, and the few functions with which trees name their files.
  std::string expand(std::string_view text) const;

 private:
  const std::string* find(std::string_view name) const;
  std::string expand(std::string_view text, int depth) const;
  std::string evaluate(std::string_view reference, int depth) const;

  const Scope* outer_;
  StringMap<std::string> values_;
  mutable size_t expanded_ = 0;  ///< The bytes that it has given so far.
};

}  // namespace rc::image::make

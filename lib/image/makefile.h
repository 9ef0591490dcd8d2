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

/// What all the makefiles of a tree may come to, as their variables and conditions multiply.
class Allowance {
 public:
  static constexpr size_t kBytes = size_t{512} << 20;

  void spend(size_t bytes) { spent_ += bytes; }
  /// For keeping something together with its conditions.
  void spendOn(const Variant& conditions);
  bool isUsedUp() const { return spent_ > kBytes; }

 private:
  size_t spent_ = 0;
};

/// `name` tells this file's conditions from those of others.
std::vector<Statement> parse(std::string_view text, std::string_view name, Allowance& allowance);

/// The values of variables, with a fallback for those that are not set here.
class Scope {
 public:
  explicit Scope(Allowance& allowance) : allowance_(&allowance) {}
  explicit Scope(const Scope* outer) : outer_(outer), allowance_(outer->allowance_) {}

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

  const Scope* outer_ = nullptr;
  Allowance* allowance_;
  StringMap<std::string> values_;
};

}  // namespace rc::image::make

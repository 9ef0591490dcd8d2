#pragma once

#include <optional>
#include <vector>

#include "image/root.h"
#include "language/dialect.h"
#include "property/rules.h"
#include "support/command_line.h"

/// The flags that several tools take.
namespace rc::tools {

namespace cl = llvm::cl;

/// Names the flag in the error of its value.
template <typename T>
Expected<T> inFlag(std::string_view flag, Expected<T> value) {
  if (!value) return failFrom(value.error(), flag);
  return value;
}

class ApiOption {
 public:
  explicit ApiOption(cl::OptionCategory& category)
      : level_("api", cl::cat(category), cl::value_desc("N"),
               cl::desc("Android API level, 8 to 36 (default: the image's, else the newest)")) {}

  Expected<std::optional<int>> get() const {
    std::optional<int> level;
    if (level_.getNumOccurrences() > 0)
      RC_TRY(assign(level, inFlag("--api", language::parseApi(level_))));
    return level;
  }

 private:
  cl::opt<std::string> level_;
};

class PropOption {
 public:
  PropOption(cl::OptionCategory& category, llvm::StringRef description)
      : texts_("prop", cl::cat(category), cl::value_desc("NAME=VALUE"), cl::desc(description)) {}

  Expected<std::vector<property::Setting>> get() const {
    std::vector<property::Setting> settings;
    for (const std::string& text : texts_) {
      RC_TRY(assign(settings.emplace_back(), inFlag("--prop", property::parseSetting(text))));
    }
    return settings;
  }

  bool names(std::string_view name) const {
    return llvm::any_of(texts_,
                        [&](const std::string& text) { return text.starts_with(cat(name, '=')); });
  }

 private:
  cl::list<std::string> texts_;
};

/// The image in a folder, or one without files if no folder was named.
inline Expected<image::Root> openRoot(const std::string& folder) {
  return folder.empty() ? image::Root() : image::Root::open(folder);
}

/// The status for a tool whose work returned `result`.
inline int statusOf(std::string_view tool, const Expected<ExitStatus>& result) {
  return result ? *result : giveUp(tool, result.error());
}

}  // namespace rc::tools

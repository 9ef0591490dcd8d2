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

class ApiOption {
 public:
  explicit ApiOption(cl::OptionCategory& category)
      : level_("api", cl::cat(category), cl::value_desc("N"),
               cl::desc("Android API level, 8 to 36 (default: the image's, else the newest)")) {}

  Expected<std::optional<int>> get() const {
    if (level_.getNumOccurrences() == 0) return std::nullopt;
    if (level_ >= language::kOldestApi && level_ <= language::kNewestApi) return level_.getValue();
    return fail("--api takes a level from ", language::kOldestApi, " to ", language::kNewestApi,
                ", not ", level_.getValue());
  }

 private:
  cl::opt<int> level_;
};

inline Expected<property::Setting> parseSetting(std::string_view flag, std::string_view text) {
  const size_t equals = text.find('=');
  if (equals == std::string_view::npos) return fail(flag, " takes NAME=VALUE, not ", quote(text));
  property::Setting setting{std::string(text.substr(0, equals)),
                            std::string(text.substr(equals + 1))};
  if (const auto legal = property::checkSetting(setting.name, setting.value); !legal) {
    return fail(flag, ": ", legal.error().reason);
  }
  return setting;
}

class PropOption {
 public:
  PropOption(cl::OptionCategory& category, llvm::StringRef description)
      : texts_("prop", cl::cat(category), cl::value_desc("NAME=VALUE"), cl::desc(description)) {}

  Expected<std::vector<property::Setting>> get() const {
    std::vector<property::Setting> settings;
    for (const std::string& text : texts_) {
      auto setting = parseSetting("--prop", text);
      if (!setting) return Failure(setting.error());
      settings.push_back(std::move(*setting));
    }
    return settings;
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

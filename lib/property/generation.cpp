#include "property/generation.h"

namespace rc::property {

SetResult Generation::check(std::string_view name, std::string_view value) const {
  const auto badName = [&](const auto&... why) {
    return refuse(Status::InvalidName,
                  cat(quote(name), " is not a legal property name at API ", api, ": ", why...));
  };
  if (checksSpelling() || name.empty() || name.find('\0') != std::string_view::npos)
    RC_TRY(checkSetting(name, ""));
  if (name.size() > longestName()) return badName("it has more than ", longestName(), " bytes");
  if (const size_t at = name.find_first_of(lettersNotYetAllowed());
      checksSpelling() && at != std::string_view::npos) {
    return badName("it has a '", name[at], '\'');
  }
  if (value.size() >= kValueLimit && !hasLongValues()) {
    return refuse(Status::InvalidValue, cat("the value has ", value.size(), " bytes, and at API ",
                                            api, " none may have more than ", kValueLimit - 1));
  }
  return requiresUtf8() ? checkValue(name, value) : SetResult();
}

}  // namespace rc::property
